"""Learns a force from how a cloud of walkers relaxes, by gradient descent through Langevin runs."""

import torch

import revgen

WALKERS, ROUNDS = 2000, 120


class Spring(torch.nn.Module):
    """F(q) = −k·q − b·q³."""

    def __init__(self, k: float, b: float) -> None:
        super().__init__()
        self.stiffness = torch.nn.Parameter(torch.tensor([k, b], dtype=torch.float64))

    def forward(self, q: torch.Tensor) -> torch.Tensor:
        k, b = self.stiffness[0], self.stiffness[1]
        return -q * (k + b * q * q)


def relaxation(force: Spring, rng: revgen.Generator) -> torch.Tensor:
    """The mean position at 20 times after the walkers are let go."""
    start = torch.full([WALKERS], 2.0, dtype=torch.float64)
    path, _ = revgen.torch.langevin(
        force,
        start,
        0 * start,
        steps=200,
        dt=0.03,
        friction=0.5,
        temperature=0.2,
        rng=rng,
        every=10,
    )
    return path.mean(dim=1)


def fit() -> tuple[list[float], list[float]]:
    """The parameters that were learnt, and the true ones. Each round has fresh noise."""
    rng, truth, model = revgen.default_rng(2013), Spring(1.0, 0.4), Spring(0.5, 0.2)
    with torch.no_grad():
        measured = relaxation(truth, rng)
    optimiser = torch.optim.Adam(model.parameters(), lr=0.05, betas=(0.8, 0.9))
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, ROUNDS)
    for number in range(ROUNDS):
        optimiser.zero_grad()
        loss = (relaxation(model, rng) - measured).square().mean()
        torch.autograd.backward(loss)
        optimiser.step()
        schedule.step()
        if number % 20 == 0:
            print(f"round {number:3}: loss {loss.item():.6f}")
    return model.stiffness.tolist(), truth.stiffness.tolist()


if __name__ == "__main__":
    for name, learnt, true in zip("kb", *fit(), strict=True):
        print(f"{name} = {learnt:.3f}, and the true one is {true}")
