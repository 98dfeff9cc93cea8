"""Each way to write a force, under each way to call it, against plain backpropagation."""

import pytest
import torch
from forces import FORCES
from reference import leaf, plain
from torch.testing import assert_close
from torch.utils.checkpoint import checkpoint

import revgen

# PyTorch's compiler warns of its own doings.
pytestmark = [
    pytest.mark.filterwarnings("ignore:::torch"),
    pytest.mark.filterwarnings("ignore:.*torch.jit"),
]

SETTINGS = {"steps": 12, "dt": 0.05, "friction": 0.8}
CALLS = {}


def call(function):
    CALLS[function.__name__] = function
    return function


def loss(q, v):
    return (q**2).sum() + v.sin().sum()


@call
def once(run, q, v, leaves):
    loss(*run(q, v)).backward()


@call
def in_a_loop(run, q, v, leaves):
    sum(number * loss(*run(q, v, rng=number)) for number in (1, 2, 3)).backward()


@call
def in_stages_on_one_generator(run, q, v, leaves):
    rng = revgen.default_rng(5)
    loss(*run(*run(q, v, rng=rng), rng=rng)).backward()


@call
def in_windows(run, q, v, leaves):
    loss(*run(q, v, steps=90, every=45, truncate=6)).backward()


@call
def with_unused_snapshots(run, q, v, leaves):
    run(q, v, every=4)[1][1].sum().backward()


@call
def twice_through_one_graph(run, q, v, leaves):
    q, v = run(q, v)
    q.sum().backward(retain_graph=True)
    v.sum().backward()


@call
def with_results_changed_in_place(run, q, v, leaves):
    q, v = run(q, v)
    q *= 2
    loss(q, v.add_(1)).backward()


@call
def for_some_inputs_with_a_graph(run, q, v, leaves):
    leaves[0].grad = torch.autograd.grad(loss(*run(q, v)), leaves[0], create_graph=True)[0].detach()


@call
def after_a_look_without_gradients(run, q, v, leaves):
    first = run(q, v)
    with torch.no_grad():
        target = run(q, v, rng=8)[0]
    (first[0] * target).sum().backward()


def gradients(langevin, way, calling):
    torch.manual_seed(1)
    forces = FORCES[way]()
    leaves = next(forces)
    q, v, temperature = leaf([[0.1, 0.4], [0.9, -0.3], [0.5, 0.7]]), leaf([[1, 0]] * 3), leaf(0.1)

    def run(q, v, **changes):
        force, options = next(forces)
        settings = {**SETTINGS, "temperature": temperature, "rng": 7, **options, **changes}
        return langevin(force, q, v, **settings)

    calling(run, q, v, leaves)
    found = [each.grad for each in (*leaves, q, v, temperature)]
    return [
        torch.zeros_like(each) if grad is None else grad.to_dense()
        for each, grad in zip((*leaves, q, v, temperature), found, strict=True)
    ]


def compare(ours, way, calling):
    wanted = gradients(plain, way, calling)
    assert any(each.any() for each in wanted[:-3])
    tolerance = 1e-4 if way == "single_precision" else 1e-6
    assert_close(gradients(ours, way, calling), wanted, rtol=tolerance, atol=tolerance / 100)


@pytest.mark.parametrize("calling", CALLS)
@pytest.mark.parametrize("way", FORCES)
def test_it_is_plain_backpropagation(way, calling, monkeypatch):
    if way == "compiled_with_a_layer_norm" and calling in KEEP_THE_GRAPH:
        # The reference cannot keep a compiled graph, so it takes the same net uncompiled.
        with monkeypatch.context() as patch:
            patch.setattr(torch, "compile", lambda net: net)
            wanted = gradients(plain, way, CALLS[calling])
        assert_close(gradients(revgen.torch.langevin, way, CALLS[calling]), wanted)
    else:
        compare(revgen.torch.langevin, way, CALLS[calling])


KEEP_THE_GRAPH = "twice_through_one_graph", "for_some_inputs_with_a_graph"


@pytest.mark.parametrize("way", ["a_leaf", "rebuilt_with_the_same_bits", "an_energy"])
@pytest.mark.parametrize("wrapper", ["compiled", "checkpointed", "saved on the CPU"])
def test_inside_pytorchs_wrappers(way, wrapper):
    def outer(*arguments, **settings):
        q, v = revgen.torch.langevin(*arguments, **settings)
        return q.sinh().asinh(), v

    def ours(*arguments, **settings):
        if wrapper == "compiled":
            return torch.compile(outer, backend="aot_eager")(*arguments, **settings)
        if wrapper == "checkpointed":
            return checkpoint(outer, *arguments, **settings, use_reentrant=False)
        with torch.autograd.graph.save_on_cpu():
            return outer(*arguments, **settings)

    compare(ours, way, in_a_loop)
