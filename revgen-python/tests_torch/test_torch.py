import pathlib
import re
import runpy

import pytest
import torch
from reference import leaf, plain
from torch.testing import assert_close

import revgen

HERE = pathlib.Path(__file__).parent


def system():
    q, v = revgen.default_rng(1).normal(size=(2, 3, 2))
    return leaf(q), leaf(v), leaf(1.5), leaf([[1.0], [2.0], [3.5]]), leaf(0.5), leaf(0.8)


def force_of(k):
    return lambda q: -k * q - torch.sin(q.flip(0))


def ours(q, v, k, masses, temperature, friction, **options):
    bath = {"masses": masses, "temperature": temperature, "friction": friction}
    return revgen.torch.langevin(force_of(k), q, v, dt=0.01, rng=7, params=[k], **bath, **options)


def gradients(q, v, inputs):
    loss = (q**2).sum() + torch.cos(v).sum()
    return torch.autograd.grad(loss, inputs, materialize_grads=True)


@pytest.mark.parametrize("every", [None, 1, 50, 70, 1000])
@pytest.mark.parametrize("truncate", [None, 1, 50, 130, 300])
def test_it_matches_backpropagation(every, truncate):
    q, v, k, *bath = inputs = system()
    options = {"steps": 300, "every": every, "truncate": truncate}
    bath = dict(zip(["masses", "temperature", "friction"], bath, strict=True))
    found = ours(*inputs, **options)
    wanted = plain(force_of(k), q, v, dt=0.01, rng=7, **bath, **options)
    assert_close(found, wanted, rtol=0, atol=1e-7)
    assert_close(gradients(*found, inputs), gradients(*wanted, inputs), rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("every", [None, 8])
def test_gradcheck(every):
    *inputs, friction = system()
    assert torch.autograd.gradcheck(lambda *x: ours(*x, 0.8, steps=20, every=every), inputs)
    # Its factor exp(−γ·dt) is rounded to 2^−32, which a smaller nudge would feel.
    assert torch.autograd.gradcheck(
        lambda x: ours(*inputs, x, steps=20, every=every), [friction], eps=1e-3
    )


class Potential(torch.nn.Module):
    def __init__(self):
        super().__init__()
        torch.manual_seed(1)
        self.net = torch.nn.Sequential(
            torch.nn.Linear(2, 8), torch.nn.Tanh(), torch.nn.Linear(8, 1, bias=False)
        )

    def forward(self, q):
        return -torch.autograd.grad(self.net(q).sum(), q, create_graph=True)[0]


def test_a_module_in_either_precision():
    q, v, _, masses, temperature, friction = system()
    bath = {"masses": masses, "temperature": temperature, "friction": friction}
    double, single = Potential().double(), Potential()
    wanted = gradients(
        *plain(double, q, v, steps=100, dt=0.01, rng=7, **bath), [q, *double.parameters()]
    )
    found = revgen.torch.langevin(double, q, v, steps=100, dt=0.01, rng=7, **bath)
    assert_close(gradients(*found, [q, *double.parameters()]), wanted, rtol=1e-6, atol=1e-9)

    q = q.detach().float().requires_grad_()
    with pytest.warns(UserWarning, match="converted: positions, the module"):
        found = revgen.torch.langevin(single, q, v, steps=100, dt=0.01, rng=7, **bath)
    assert found[0].dtype == torch.float64
    assert_close(gradients(*found, [q, *single.parameters()]), [each.float() for each in wanted])


def test_parameters_that_are_computed_or_forgotten():
    q, v, log_k, *_ = system()

    def gradient(params):
        k = log_k.exp()
        end = revgen.torch.langevin(force_of(k), q, v, steps=9, dt=0.1, params=params(k))
        return gradients(*end, [log_k])

    for params in lambda k: [k, k], lambda k: [], lambda k: [k, log_k]:
        assert_close(gradient(params), gradient(lambda k: [log_k]))


def test_a_generator_moves_on_unless_the_call_fails():
    rng, (q, v, *_) = revgen.default_rng(7), system()
    settings = {"steps": 10, "dt": 0.01, "friction": 1, "temperature": 1, "rng": rng}
    revgen.torch.langevin(torch.neg, q, v, **settings)[0].sum().backward()
    with pytest.raises(ValueError, match="NaN"):
        revgen.torch.langevin(lambda q: q * torch.nan, q, v, **settings)
    assert revgen.presets.Pcg64Dxsm(7).distance_to(rng) == 60


def test_no_steps_a_constant_force_and_a_fast_fall():
    q, v = leaf([0.0]), leaf([0.0])
    assert gradients(*revgen.torch.langevin(torch.neg, q + 1, v, steps=0, dt=0.1), [q])[0] == 2
    # It gets 10,000 times as fast as its bath, for which the finer scale has no room.
    cold = {"friction": 1e-6, "temperature": 1e-8, "rng": 1}
    end, _ = revgen.torch.langevin(torch.ones_like, q, v, steps=100, dt=0.01, **cold)
    end.backward()
    assert (end.item(), q.grad.item(), v.grad.item()) == pytest.approx((0.5, 1, 1), rel=1e-5)


def test_a_force_that_has_changed_is_an_error():
    q, v, k, *bath = system()
    end, _ = ours(q, v, k, *bath, steps=5)
    with torch.no_grad():
        k += 1
    with pytest.raises(RuntimeError, match="inplace"):
        end.sum().backward()
    for truncate in None, 7:
        end, _ = revgen.torch.langevin(
            torch.nn.Dropout(), q, v, steps=30, dt=0.01, truncate=truncate
        )
        with pytest.raises(revgen.OffPathError, match=r"left its path.* step 30 "):
            end.sum().backward()


@pytest.mark.parametrize(
    ("changes", "error", "cause"),
    [
        ({"force": lambda q: 0.0}, TypeError, "return a tensor"),
        ({"force": torch.sum}, ValueError, "shape"),
        ({"params": [1.0]}, TypeError, "must be tensors"),
        ({"force_dtype": torch.int32}, TypeError, "force_dtype"),
        ({"positions": [leaf(1.0)]}, TypeError, "torch.stack"),
        ({"rng": revgen.default_rng(1).back}, TypeError, "`back`"),
        ({"every": 0}, ValueError, "every is 0"),
        ({"truncate": -1}, ValueError, "truncate is -1"),
        ({"dt": leaf(0.1)}, ValueError, "no gradient"),
        ({"temperature": leaf([1.0, 2.0])}, ValueError, "one number"),
    ],
)
def test_mistakes_name_their_cause(changes, error, cause):
    start = {"force": torch.neg, "positions": leaf([1.0]), "velocities": leaf([0.0])}
    with pytest.raises(error, match=cause):
        revgen.torch.langevin(**{**start, "steps": 3, "dt": 0.1, **changes})


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_code(page, tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (HERE / "../.." / page).read_text(), re.DOTALL)
    code = "\n".join(block for block in blocks if "torch" in block)
    assert "assert" in code
    (tmp_path / "page.py").write_text(code)
    runpy.run_path(str(tmp_path / "page.py"))


def test_the_example_learns_its_force():
    learnt, true = runpy.run_path(str(HERE / "../examples/fit_force.py"))["fit"]()
    assert learnt == pytest.approx(true, rel=0.1)
