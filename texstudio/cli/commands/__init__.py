"""One module a command. Its docstring is its help, and ``configure`` declares its options."""

from texstudio.cli.commands import (
    denoise,
    extend,
    inpaint,
    methods,
    segment,
    synthesize,
    texton,
    tile,
)

COMMANDS = {
    module.__name__.rpartition(".")[2]: module
    for module in (inpaint, synthesize, tile, extend, texton, segment, denoise, methods)
}
