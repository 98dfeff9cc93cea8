"""Ways to write a force and its parameters.

Each is a generator. It first gives its leaves, and then a force for each run of a training step,
with the options that it needs. Between those it rebuilds what a user's loop would.
"""

import functools
import itertools

import numpy as np
import torch
from reference import leaf
from torch import nn
from torch.utils.checkpoint import checkpoint

FORCES = {}


def way(function):
    FORCES[function.__name__] = function
    return function


def always(force, **options):
    return itertools.repeat((force, options))


def minus_gradient(energy):
    return lambda q: -torch.autograd.grad(energy(q).sum(), q, create_graph=True)[0]


def network(*middle):
    return nn.Sequential(nn.Linear(2, 4), *middle, nn.Tanh(), nn.Linear(4, 2)).double()


class Product(torch.autograd.Function):
    @staticmethod
    def forward(ctx, k, q):
        ctx.save_for_backward(k, q)
        return k * q

    @staticmethod
    def backward(ctx, weights):
        k, q = ctx.saved_tensors
        return (q * weights).sum(), k * weights


@way
def a_leaf():
    yield [k := leaf(1.5)]
    yield from always(lambda q: -k * q - q**3, params=[k])


@way
def a_leaf_that_is_not_named():
    yield [k := leaf(1.5)]
    yield from always(functools.partial(lambda k, q: torch.mul(q, other=-k), k))


@way
def the_force_is_the_leaf():
    yield [push := leaf(np.ones((3, 2)))]
    yield from always(lambda q: push)


@way
def rebuilt_with_the_same_bits():
    yield [log_k := leaf(0.3)]
    for _ in range(9):
        k = log_k.exp()
        yield lambda q: -k * q, {"params": [k]}


@way
def rebuilt_from_other_parameters():
    yield [theta := leaf([1.0, 1.0, 2.0])]
    for k in theta:
        centre = torch.rand(2, dtype=torch.float64)
        yield lambda q: -k * (q - centre), {}


@way
def other_leaves_with_the_same_bits():
    yield (leaves := [leaf(1.0) for _ in range(3)])
    for k in leaves:
        yield lambda q: -k * q, {}


@way
def a_constant_that_is_changed_in_place():
    yield [k := leaf(1.5)]
    centre = torch.zeros(2, dtype=torch.float64)
    for _ in range(9):
        centre += 0.5
        yield lambda q: -k * (q - centre), {}


@way
def stored_on_a_module():
    class Model(nn.Module):
        def prepare(self):
            self.k = self.log_k.exp()

        def forward(self, q):
            return -self.k * q

    model = Model()
    model.log_k = nn.Parameter(leaf(0.3))
    yield [model.log_k]
    for _ in range(9):
        model.prepare()
        yield model, {}


@way
def cached_at_first_use():
    yield [log_k := leaf(0.3)]
    k = functools.cache(lambda: log_k.exp())
    yield from always(lambda q: -k() * q)


@way
def unpacked_and_half_named():
    yield [theta := leaf([1.5, 0.5])]
    a, b = theta
    yield from always(lambda q: -a * q - b * q**3, params=[a])


@way
def one_from_another():
    yield [log_k := leaf(0.3)]
    k = log_k.exp()
    yield from always(lambda q: -k * q + torch.stack([log_k, k]), params=[k, log_k])


@way
def first_used_after_the_start():
    yield [a := leaf(1.5), b := leaf(0.5)]
    yield from always(lambda q: -a * q if q[0, 0] < 0.11 else -b * q)


@way
def computed_and_first_used_after_the_start():
    yield [log_k := leaf(0.3)]
    b = log_k.exp()
    yield from always(lambda q: -b * q if 0.25 < q[0, 0] < 0.4 else -log_k * q)


@way
def constants_from_a_list():
    yield [k := leaf(1.5)]
    k.register_hook(lambda g: 0.1 * g)
    near, far = torch.ones(2, dtype=torch.float64), torch.zeros(2, dtype=torch.float64)
    yield from always(lambda q: -k * (q - (far if 0.25 < q[0, 0] < 0.4 else near)))


@way
def hooked():
    yield [log_k := leaf(0.3), b := leaf(0.5)]
    k = log_k.exp()
    k.register_hook(lambda g: 0.1 * g)
    b.register_hook(lambda g: g.clamp(-0.01, 0.01))
    yield from always(lambda q: -k * q - b * q**3, params=[k, b])


@way
def hooked_inside():
    yield [k := leaf(1.5)]

    def force(q):
        inner = k * q
        inner.register_hook(lambda g: 0.5 * g)
        return -inner

    yield from always(force)


@way
def a_complex_parameter():
    yield [z := leaf(1.0 + 0.5j, torch.complex128)]
    yield from always(lambda q: -(z * torch.exp(1j * q)).real, params=[z])


@way
def a_sparse_gradient():
    table = nn.Embedding(5, 2, sparse=True).double()
    yield [table.weight]
    yield from always(lambda q: table(torch.tensor([0, 3, 3])) - q)


@way
def indices_from_numpy():
    yield [k := leaf(1.5)]
    yield from always(lambda q: -k * q[torch.from_numpy(q.detach().numpy()[:, 0].argsort())])


@way
def an_energy():
    net = network(nn.SiLU())
    yield [*net[0].parameters()]
    yield from always(minus_gradient(net))


@way
def an_energy_by_torch_func():
    yield [k := leaf(1.5)]
    yield from always(torch.func.vmap(torch.func.grad(lambda q: -k * torch.cosh(q).sum())))


@way
def a_shared_layer():
    shared = nn.Linear(4, 4)
    net = network(shared, nn.Tanh(), shared)
    yield [*net.parameters()]
    yield from always(net)


@way
def a_parametrised_layer():
    net = network(nn.utils.parametrizations.weight_norm(nn.Linear(4, 4)))
    yield [*net.parameters()]
    yield from always(net)


@way
def batch_statistics():
    net = network(nn.BatchNorm1d(4))
    yield [*net.parameters()]
    yield from always(net)


@way
def single_precision():
    net = network().float()
    yield [*net.parameters()]
    yield from always(net, force_dtype=torch.float32)


@way
def a_checkpoint_inside():
    net = network()
    yield [*net.parameters()]
    yield from always(lambda q: checkpoint(net, q, use_reentrant=False))


@way
def a_custom_function():
    yield [log_k := leaf(0.3)]
    k = log_k.exp()
    k.register_hook(lambda g: 0.1 * g)
    yield from always(lambda q: -Product.apply(k, q) - k * q**3)


@way
def torchscript():
    yield [log_k := leaf(0.3)]
    k = log_k.exp()
    script = torch.jit.CompilationUnit("def f(k, q):\n  return -k * q\n")
    yield from always(lambda q: script.f(k, q))


@way
def compiled_with_a_layer_norm():
    net = network(nn.LayerNorm(4))
    yield [*net.parameters()]
    yield from always(torch.compile(net))
