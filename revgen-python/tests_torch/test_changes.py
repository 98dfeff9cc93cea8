"""Something changes between a run and `backward()`: the gradient is right, or there is an error."""

import types

import numpy as np
import pytest
import torch
from forces import Product, minus_gradient, network
from reference import leaf, plain
from torch import nn
from torch.autograd.function import once_differentiable
from torch.testing import assert_close
from torch.utils.checkpoint import checkpoint

import revgen

Q = torch.tensor([[0.1, 0.4], [0.9, -0.3], [0.5, 0.7]], dtype=torch.float64)
SETTINGS = {"steps": 200, "dt": 0.01, "friction": 0.8, "temperature": 0.1, "rng": 7}


def loss(force, langevin=revgen.torch.langevin, q=Q, **changes):
    end, _, *integral = langevin(force, q, 0 * Q, **{**SETTINGS, **changes})
    return (integral[0] if integral else end).square().sum()


class Potential(nn.Module):
    def __init__(self):
        super().__init__()
        self.net = network()

    def forward(self, q):
        return -q - torch.autograd.grad(self.net(q).sum(), q, create_graph=self.training)[0]


def test_eval_before_backward():
    model = Potential()
    result = loss(model)
    model.eval()
    with pytest.raises(RuntimeError, match=r"`net\.\d\.weight`.*does not now.*model.eval"):
        result.backward(retain_graph=True)
    assert model.net[0].weight.grad is None
    model.train()
    result.backward()
    [wanted] = torch.autograd.grad(loss(model, plain), model.net[0].weight)
    assert_close(model.net[0].weight.grad, wanted)


# Each keeps the force's values, and changes its derivatives when `flag.on` is turned off.
SAME_VALUES = {
    "`k`.*does not now": lambda k, flag: lambda q, t: -(k if flag.on else k.detach()) * q,
    "`k`.*did not in the run": lambda k, flag: (
        lambda q, t: -(k if t < 1 or not flag.on else k.detach()) * q
    ),
    "depends on q .*does not now": lambda k, flag: (
        lambda q, t: -k * (q if flag.on or not 0.5 < t < 0.515 else q.detach())
    ),
    "derivative by q": lambda k, flag: lambda q, t: -k * q - (q if flag.on else q.detach()) ** 3,
    "derivative by `k`": lambda k, flag: lambda q, t: -q + (1 + flag.on) * (k - 1.5) * q,
    "t = 0.5.*derivative by q": lambda k, flag: (
        lambda q, t: -k * q - (q.detach() if flag.on and 0.5 < t < 0.515 else q) ** 3
    ),
    "other operations": lambda k, flag: (
        lambda q, t: -k * q - (q if flag.on or not 0.535 < t < 0.555 else q.detach()) ** 3
    ),
}


@pytest.mark.parametrize("hooked", [False, True])
@pytest.mark.parametrize("cause", SAME_VALUES)
def test_the_same_values_by_another_route(cause, hooked):
    k, flag = leaf(1.5), types.SimpleNamespace(on=True)
    if hooked:
        k.register_hook(torch.clone)
    force = SAME_VALUES[cause](k, flag)
    result = loss(force, driven=True)
    flag.on = False
    with pytest.raises(RuntimeError, match=cause):
        result.backward()


def test_a_late_index_into_parameters_that_are_zero():
    theta = leaf([0.0, 0.0])
    results = [loss(lambda q: theta[i] - q) for i in (0, 1)]
    with pytest.raises(RuntimeError, match="derivative by `theta`"):
        sum(results).backward()


def test_a_gradient_reversal_whose_factor_has_changed():
    class Reversal(torch.autograd.Function):
        @staticmethod
        def forward(ctx, x, factor):
            ctx.factor = factor
            return x.clone()

        @staticmethod
        def backward(ctx, weights):
            return -ctx.factor * weights, None

    k = leaf(1.5)
    results = [loss(lambda q: -Reversal.apply(k, factor) * q) for factor in (1, 2)]
    with pytest.raises(RuntimeError, match="derivative by `k`"):
        sum(results).backward()


@pytest.mark.parametrize("product", [torch.mul, Product.apply])
@pytest.mark.parametrize("frozen", [False, True])
def test_requires_grad_changes_before_backward(product, frozen):
    def slopes(langevin):
        k, b = leaf(1.5), leaf(0.5).requires_grad_(frozen)
        result = loss(lambda q: -k * q - (product if frozen else torch.mul)(b, q**3), langevin)
        b.requires_grad_(not frozen)
        result.backward()
        return k.grad, b.grad

    assert_close(slopes(revgen.torch.langevin), slopes(plain))


def test_a_reentrant_checkpoint_beside_a_penalty():
    net = network()
    result = loss(lambda q: checkpoint(net, q, use_reentrant=True))
    with pytest.raises(RuntimeError, match=r"use_reentrant=False.*`net\.0\.weight`"):
        (result + net[0].weight.square().sum()).backward()


def test_a_custom_backward_that_accumulates_by_itself():
    def slope(langevin):
        k = leaf(1.5)

        class Recomputed(torch.autograd.Function):
            @staticmethod
            def forward(ctx, q):
                ctx.save_for_backward(q)
                return -k * q

            @staticmethod
            def backward(ctx, weights):
                q = ctx.saved_tensors[0].detach().requires_grad_()
                with torch.enable_grad():
                    (-k * q).backward(weights)
                return q.grad

        (loss(Recomputed.apply, langevin) + k).backward()
        return k.grad

    assert_close(slope(revgen.torch.langevin), slope(plain))


class Cosh(torch.autograd.Function):
    """Its backward is right, and has no derivative of its own."""

    @staticmethod
    def forward(ctx, q):
        ctx.slope = q.sinh()
        return q.cosh()

    @staticmethod
    def backward(ctx, weights):
        return weights * ctx.slope


class MarkedCosh(Cosh):
    backward = staticmethod(once_differentiable(Cosh.backward))


@pytest.mark.parametrize(
    ("energy", "cause"),
    [
        (lambda k, q: k * MarkedCosh.apply(q), "once_differentiable"),
        (lambda k, q: k * q**2 + MarkedCosh.apply(q), "once_differentiable"),
        (lambda k, q: MarkedCosh.apply(k * q), "once_differentiable"),
        (lambda k, q: k * q**2 + Cosh.apply(q), "autograd does not see"),
    ],
)
def test_an_energy_with_no_second_derivative(energy, cause):
    k = leaf(1.5)
    result = loss(minus_gradient(lambda q: energy(k, q)))
    with pytest.raises(RuntimeError, match=cause):
        (result + k).backward()


def outside(q, noise=0.0):
    """As a molecular engine computes forces: in single precision, and not quite repeatably."""
    x = q.detach().numpy().astype(np.float32)
    return torch.from_numpy(-np.sinh(x) + np.random.default_rng().uniform(0, noise, x.shape))


@pytest.mark.parametrize(
    "force",
    [
        lambda k, q: k * outside(q),
        lambda k, q: k + outside(q, noise=1e-6),
        lambda k, q: outside(q) - k * q,
        lambda k, q: k * torch.no_grad()(torch.neg)(q),
        lambda k, q: k * torch.tensor((-q).tolist(), dtype=q.dtype),
        lambda k, q: minus_gradient(lambda x: k * x.cosh())(q.detach().requires_grad_()) - q,
    ],
)
def test_a_force_that_hides_q(force):
    k = leaf(1.5)
    result = loss(lambda q: force(k, q), force_tolerance=1e-6)
    with pytest.raises(RuntimeError, match="autograd does not see"):
        result.backward()


@pytest.mark.parametrize(
    "force",
    [
        lambda k, q: k * (q.detach() < 0.5),
        lambda k, q: -k * q + k.item() - np.asarray(q.detach()).max().round(),
        lambda k, q: -k * q - q.detach() ** 3,
        lambda k, q: -k * q * MarkedCosh.apply(q),
        lambda k, q: minus_gradient(lambda x: MarkedCosh.apply(k) * x**2)(q),
    ],
)
def test_steps_stopped_gradients_and_first_derivatives_are_as_in_backpropagation(force):
    k = leaf(1.5)
    found, wanted = (loss(lambda q: force(k, q), each) for each in (revgen.torch.langevin, plain))
    assert_close(torch.autograd.grad(found, k), torch.autograd.grad(wanted, k))


@pytest.mark.parametrize("every", [None, 30])
@pytest.mark.parametrize(
    "integrand",
    [
        lambda q, t, c: q * (0.1 + c / 5 < t < 0.3 + c / 5),
        lambda q, t, c: q * (1 + c * (0.5 < t < 0.515)),
        lambda q, t, c: q.roll(c),
        lambda q, t, c: q * (1 + c * 1e-6),
    ],
)
def test_an_integrand_that_reads_a_loop_variable(integrand, every):
    k = leaf(1.5)
    results = [
        loss(lambda q: -k * q, integrand=lambda q, t: integrand(q, t, c), every=every)
        for c in (0, 1)
    ]
    results[1].backward()
    with pytest.raises(RuntimeError, match="integrand does not give"):
        results[0].backward()


def test_an_integrand_on_a_detached_copy_is_warned_of():
    k = leaf(1.5)
    with pytest.warns(UserWarning, match="detached copy of q"):
        loss(lambda q: -k * q, integrand=lambda q, t: k * q.detach())


def test_a_temperature_whose_factor_has_changed():
    boost = leaf(0.0)
    results = [loss(torch.neg, temperature=lambda t: 0.1 + c * boost) for c in (1, 2)]
    with pytest.raises(RuntimeError, match="temperature has another derivative by `boost`"):
        sum(results).backward()
