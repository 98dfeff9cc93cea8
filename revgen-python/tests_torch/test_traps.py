"""What has no right gradient is an error or a warning, and the user's objects stay as they were."""

import copy
import gc
import warnings
import weakref

import pytest
import torch
from forces import Product, minus_gradient, network
from reference import leaf, plain
from torch import nn
from torch.autograd import forward_ad, functional
from torch.testing import assert_close
from torch.utils.checkpoint import checkpoint

import revgen

Q = torch.tensor([[0.1, 0.4], [0.9, -0.3], [0.5, 0.7]], dtype=torch.float64)
SETTINGS = {"steps": 12, "dt": 0.05, "friction": 0.8, "temperature": 0.1, "rng": 7}


def end(force, q=Q, langevin=revgen.torch.langevin, **changes):
    return langevin(force, q, 0 * Q, **{**SETTINGS, **changes})[0]


def loss_of(k):
    return end(lambda q: -k * q).square().sum()


def one_warning(match, work):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = work()
    assert [(match in str(each.message), each.filename) for each in caught] == [(True, __file__)]
    return result


@pytest.mark.parametrize("rest", [0, 1])
def test_a_forgotten_create_graph(rest):
    k = leaf(1.5)

    def force(q):
        return -torch.autograd.grad(k * q.cosh().sum(), q)[0] - rest * q

    result = end(force)
    assert_close(result, end(lambda q: -k * q.sinh() - rest * q))
    with pytest.raises(RuntimeError, match="create_graph=True"):
        result.sum().backward()


def penalty(k):
    [slope] = torch.autograd.grad(loss_of(k), k, create_graph=True)
    (slope**2 + k).backward()


def dual(k):
    with forward_ad.dual_level():
        loss_of(forward_ad.make_dual(k.detach(), torch.ones_like(k)))


@pytest.mark.filterwarnings("ignore:.*torch.jit")
@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda k: functional.hessian(loss_of, k), "second derivatives"),
        (lambda k: functional.hessian(lambda k: end(lambda q: -k * q).sum(), k), "second deriv"),
        (lambda k: functional.jvp(loss_of, k, torch.ones_like(k)), "second derivatives"),
        (penalty, "second derivatives"),
        (dual, "forward mode"),
        (torch.func.grad(loss_of), "torch.func"),
        (lambda k: torch.func.vmap(loss_of)(k[None]), "vmap"),
        (lambda k: functional.jacobian(loss_of, k, vectorize=True), "vectorize"),
    ],
)
def test_other_kinds_of_derivative(work, cause):
    with pytest.raises(NotImplementedError, match=cause):
        work(leaf(1.5))


@pytest.mark.parametrize("custom", [False, True])
def test_hooks_and_retained_gradients_see_the_sum_once(custom):
    def seen(langevin):
        k, calls = leaf(0.3).exp(), []
        k.retain_grad()
        k.register_hook(calls.append)
        product = Product.apply if custom else torch.mul
        end(lambda q: -product(k, q), langevin=langevin, params=[k]).sum().backward()
        return k.grad, calls

    assert_close(seen(revgen.torch.langevin), seen(plain))


@pytest.mark.parametrize("rebuild", [lambda k: k.exp(), lambda k: leaf(1.0)])
def test_a_rebuilt_tensor_that_cannot_be_put_back(rebuild):
    log_k, total = leaf(0.0), 0
    for _ in range(2):
        k = rebuild(log_k)
        total += end(lambda q: -Product.apply(k, q)).sum()
    with pytest.raises(RuntimeError, match="k=k"):
        total.backward()


def test_a_custom_function_of_a_tensor_and_its_source():
    k = (log_k := leaf(0.3)).exp()
    with pytest.raises(ValueError, match="count twice"):
        end(lambda q: -Product.apply(k, q) - Product.apply(log_k, q)).sum().backward()


def test_a_number_that_has_changed():
    k = leaf(1.5)
    results = [end(lambda q: c - k * q) for c in (0.0, 1.0)]
    with pytest.raises(revgen.OffPathError, match="c=c"):
        sum(results).sum().backward()


def test_a_force_that_reads_an_earlier_result():
    def slope(langevin):
        k, centre = leaf(1.5), Q
        for seed in range(3):
            centre = end(lambda q: -k * (q - 2 * centre), langevin=langevin, rng=seed)
        return torch.autograd.grad(centre.sum(), k)

    assert_close(slope(revgen.torch.langevin), slope(plain))


@pytest.mark.parametrize("reentrant", [False, True])
def test_a_checkpoint_with_a_generator(reentrant):
    def slope(make, wrap):
        q = Q.clone().requires_grad_()
        wrap(lambda q: end(torch.neg, q, rng=make()).square().sum(), q).backward()
        return q.grad

    def checkpointed(function, q):
        return checkpoint(function, q, use_reentrant=reentrant)

    rng = revgen.default_rng(100 + reentrant)
    for make in lambda: rng, lambda: None:
        with pytest.raises(RuntimeError, match="other noise"):
            slope(make, checkpointed)
    wanted = slope(lambda: 7, lambda function, q: function(q))
    assert_close(slope(lambda: revgen.default_rng(7), checkpointed), wanted)


def test_stages_on_the_same_noise():
    first = end(torch.neg)
    one_warning("same noise", lambda: end(torch.neg, first))
    end(torch.neg, first, rng=8)
    end(torch.neg, end(torch.neg, temperature=0), temperature=0)


@pytest.mark.parametrize("fails", [False, True])
def test_a_converted_module_is_left_as_it_was(fails):
    shared = nn.Linear(4, 4)
    net = network(shared, nn.BatchNorm1d(4), shared).float()
    double, before = copy.deepcopy(net).double(), [*net.parameters(), *net.buffers()]
    if fails:
        with pytest.raises(RuntimeError, match="shapes"), pytest.warns(match="converted"):
            revgen.torch.langevin(net, Q.T, Q.T, **SETTINGS)
    else:
        one_warning("converted: the module", lambda: end(net)).sum().backward()
        end(double, langevin=plain).sum().backward()
        for ours, theirs in zip(net.parameters(), double.parameters(), strict=True):
            assert_close(ours.grad, theirs.grad.float())
    assert [*map(id, before)] == [*map(id, [*net.parameters(), *net.buffers()])]
    assert shared.weight.dtype == torch.float32


def test_the_way_back_leaves_running_statistics_alone():
    net = network(nn.BatchNorm1d(4))
    result = end(net)
    before = copy.deepcopy(net.state_dict())
    result.sum().backward()
    assert_close(net.state_dict(), before, rtol=0, atol=0)


def test_an_energy_under_inference_mode():
    net = network()
    with torch.inference_mode():
        k = torch.tensor(1.5, dtype=torch.float64)
        found = end(minus_gradient(lambda q: k * net(q)), Q.clone())
    assert not found.requires_grad
    assert torch.equal(found, end(minus_gradient(lambda q: 1.5 * net(q))))


def test_autocast_holds_on_the_way_back():
    def slope(langevin):
        torch.manual_seed(1)
        net = network().float()
        with torch.autocast("cpu", torch.bfloat16, cache_enabled=False):
            result = end(net, langevin=langevin, force_dtype=torch.float32)
        return torch.autograd.grad(result.sum(), net[0].weight)

    assert_close(slope(revgen.torch.langevin), slope(plain), rtol=0.02, atol=1e-3)


@pytest.mark.parametrize("stored", ["both results", "the loss"])
def test_a_result_on_the_forces_module_is_freed(stored):
    net = network()
    net.last = revgen.torch.langevin(net, Q, 0 * Q, **SETTINGS)
    if stored == "the loss":
        net.last = net.last[0].sum()
        net.last.backward()
    watch = weakref.ref(net)
    del net
    gc.collect()
    assert watch() is None


def test_a_second_backward_needs_a_retained_graph():
    result = end(torch.neg, Q.clone().requires_grad_()).sum()
    result.backward()
    with pytest.raises(RuntimeError, match="retain_graph=True"):
        result.backward()


def test_stretches_without_a_gradient_are_not_retraced():
    k, calls = leaf(1.5), []

    def force(q):
        calls.append(None)
        return -k * q

    path = end(force, steps=1000, every=200, truncate=20)
    calls.clear()
    path[1:].sum().backward()
    assert len(calls) == 4 * 21
