import torch

import revgen


def leaf(value, dtype=torch.float64):
    return torch.tensor(value, dtype=dtype, requires_grad=True)


def plain(force, q, v, *, steps, dt, friction, temperature, rng, masses=1.0, **options):
    """BAOAB, for backpropagation, on the same noise and with the arguments of ours."""
    every, truncate = options.get("every"), options.get("truncate")
    dtype = options.get("force_dtype", torch.float64)

    def pushed(q):
        with torch.enable_grad():
            q = q if q.requires_grad else q.detach().requires_grad_()
            result = force(q.to(dtype)).double()
        return dt / 2 * result / masses

    rng, path = revgen.default_rng(rng), []
    c = torch.exp(-torch.as_tensor(friction, dtype=torch.float64) * dt)
    for step in range(1, steps + 1):
        a = v + pushed(q)
        noise = torch.from_numpy(rng.standard_normal(q.shape))
        b = c * a + torch.sqrt((1 - c * c) * temperature / masses) * noise
        q = q + dt / 2 * (a + b)
        v = b + pushed(q)
        if step == steps or (every and step % every == 0):
            path.append(torch.stack([q, v]))
        if truncate and (steps - step) % truncate == 0:
            q, v = q.detach(), v.detach()
    return tuple(each.clone() for each in (torch.stack(path, 1) if every else path[0]))
