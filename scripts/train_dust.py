"""Trains the network that finds dust. docs/restore-film.md gives the commands."""

import argparse
import time
from pathlib import Path

import numpy as np
import torch
from dust.scans import Scans
from torch.nn import functional
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

WEIGHTS = Path(__file__).parents[1] / "texstudio" / "analysis" / "dust" / "weights.npz"
WIDTHS = (16, 32, 48, 48)
"""The number of channels at a half, a quarter, an eighth and a sixteenth of the resolution."""
BATCH = 12


class UNet(torch.nn.Module):
    """The trainable twin of ``texstudio.analysis.dust.network``, with the same names and layout."""

    def __init__(self) -> None:
        super().__init__()
        layers = {"head": (1, WIDTHS[0], 8)}
        for level, (before, width) in enumerate(zip((12, *WIDTHS), WIDTHS, strict=False)):
            layers |= {f"enter{level}": (3, before, width), f"encode{level}": (3, width, width)}
            if level:
                layers[f"narrow{level - 1}"] = (1, width, before)
                layers[f"decode{level - 1}"] = (3, before, before)
        self.sides = {name: side for name, (side, _, _) in layers.items()}
        self.kernels, self.biases = torch.nn.ParameterDict(), torch.nn.ParameterDict()
        for name, (side, inputs, outputs) in layers.items():
            taps = side * side * inputs
            self.kernels[name] = torch.randn(outputs, taps) * (side / 2 / taps) ** 0.5
            self.biases[name] = torch.full((outputs,), -3.0 if name == "head" else 0.0)

    def forward(self, scans: torch.Tensor) -> torch.Tensor:
        features = functional.pixel_unshuffle(4 * scans - 2, 2)
        features, skips = features.contiguous(memory_format=torch.channels_last), []
        for level in range(len(WIDTHS)):
            features = functional.max_pool2d(features, 2) if level else features
            features = self._convolve(f"enter{level}", features).relu_()
            features = self._convolve(f"encode{level}", features).relu_()
            skips.append(features)
        for level in reversed(range(len(WIDTHS) - 1)):
            coarse = functional.interpolate(self._convolve(f"narrow{level}", features), None, 2)
            features = self._convolve(f"decode{level}", coarse + skips[level]).relu_()
        return functional.pixel_shuffle(self._convolve("head", features), 2)

    def kernel(self, name: str) -> torch.Tensor:
        """Return a layer's weights as (outputs, rows, columns, inputs)."""
        return self.kernels[name].unflatten(1, (self.sides[name], self.sides[name], -1))

    def _convolve(self, name: str, features: torch.Tensor) -> torch.Tensor:
        kernel = self.kernel(name).permute(0, 3, 1, 2)
        return functional.conv2d(features, kernel, self.biases[name], padding=self.sides[name] // 2)


def save(network: UNet, path: Path) -> None:
    arrays = {name: network.kernel(name).permute(1, 2, 3, 0) for name in network.kernels}
    arrays |= {f"{name}_bias": bias for name, bias in network.biases.items()}
    np.savez_compressed(
        path, **{name: each.detach().half().numpy() for name, each in arrays.items()}
    )


def load(network: UNet, path: Path) -> None:
    with np.load(path) as arrays, torch.no_grad():
        for name in network.kernels:
            network.kernel(name).copy_(torch.from_numpy(arrays[name]).permute(3, 0, 1, 2))
            network.biases[name].copy_(torch.from_numpy(arrays[f"{name}_bias"]))


def train(network: UNet, scans: Scans, steps: int, rate: float, path: Path) -> None:
    optimisers = (
        torch.optim.Muon(network.kernels.values(), rate, weight_decay=0.02),
        torch.optim.Adam(network.biases.values(), rate / 3),
    )
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(each, lambda n: min((n + 1) / 50, 1 - n / steps))
        for each in optimisers
    ]
    # The running average of the weights is better than the last, so a run may be stopped early.
    average = AveragedModel(network, multi_avg_fn=get_ema_multi_avg_fn(0.99))
    losses = []
    for step in range(1, steps + 1):
        examples = zip(*(scans.example() for _ in range(BATCH)), strict=True)
        pixels, masks, weights = (torch.from_numpy(np.stack(each)) for each in examples)
        loss = functional.binary_cross_entropy_with_logits(network(pixels), masks, weights)
        network.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 0.2)
        for each in (*optimisers, *schedules):
            each.step()
        average.update_parameters(network)
        losses.append(loss.item())
        if step % 100 == 0 or step == steps:
            print(f"step {step}: loss {np.mean(losses[-100:]):.4f}, {time.process_time():.0f} s")
            save(average.module, path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("share", type=Path, help="the usr/share folder of the unpacked packages")
    parser.add_argument("--steps", type=int, default=12_000)
    parser.add_argument("--output", type=Path, default=WEIGHTS)
    parser.add_argument("--rate", type=float, default=0.012, help="the peak learning rate")
    parser.add_argument("--resume", type=Path, help="start from these weights")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    torch.manual_seed(args.seed)
    torch.set_num_threads(1)
    network = UNet()
    if args.resume:
        load(network, args.resume)
    scans = Scans(args.share, np.random.default_rng(args.seed))
    train(network, scans, args.steps, args.rate, args.output)


if __name__ == "__main__":
    main()
