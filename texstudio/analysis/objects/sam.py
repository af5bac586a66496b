"""Runs SAM 2.1 tiny on still pictures, with numpy alone.

The network is that of Ravi et al., "SAM 2: Segment Anything in Images and Videos", whose encoder is
Ryali et al., "Hiera: A Hierarchical Vision Transformer without the Bells-and-Whistles". The weights
are Meta's, under Apache-2.0. Arrays have their channels last, and layers the names in that file.
"""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texstudio.numerics import opencv as cv2
from texstudio.numerics.arrays import Array, Floats

SIDE = 448
"""The side of the picture that the network sees. It was trained on 1024, which takes seven times
as long. Each stage's windows divide a multiple of 224 exactly, so none needs padding."""

_MEAN, _SPREAD = np.array([(0.485, 0.456, 0.406), (0.229, 0.224, 0.225)], np.float32)
_WINDOWS = (8, 8, 4, 4, 14, 0, 14, 0, 14, 0, 14, 7)
"""The side of the window within which each block of the encoder attends, or 0 for everywhere."""
_LAST_OF_STAGES = (0, 2, 9, 11)
_ENCODER_HEAD_WIDTH = 96
_DECODER_HEADS = 8


class Role(IntEnum):
    """What a point of a prompt says, numbered as the network's embeddings are."""

    OUTSIDE = 0
    INSIDE = 1
    TOP_LEFT = 2
    BOTTOM_RIGHT = 3


class Hint(NamedTuple):
    """One point of a prompt, in shares of the picture's height and width."""

    down: float
    across: float
    role: Role


class Embedding(NamedTuple):
    """Features of a picture at a quarter, an eighth and a sixteenth of its size."""

    fine: Floats
    middle: Floats
    coarse: Floats


class Sam:
    def __init__(self, weights: Mapping[str, Floats]) -> None:
        self._weights = weights

    def encode(self, picture: Array) -> Embedding:
        """Embed a square 8-bit RGB picture of side ``SIDE``. This is the slow part."""
        features = self._embed_patches(picture)
        stages: list[Floats] = []
        for index, window in enumerate(_WINDOWS):
            features = self._hiera_block(
                f"vision_encoder.backbone.blocks.{index}", features, window
            )
            if index in _LAST_OF_STAGES:
                stages.append(
                    self._linear(f"vision_encoder.neck.convs.{3 - len(stages)}", features)
                )
        fine, middle, coarse, coarsest = stages
        coarse += coarsest.repeat(2, axis=0).repeat(2, axis=1)
        return Embedding(
            self._linear("mask_decoder.conv_s0", fine),
            self._linear("mask_decoder.conv_s1", middle),
            coarse + self._weights["no_memory_embedding"],
        )

    def decode(self, embedding: Embedding, prompt: Sequence[Hint]) -> tuple[Floats, Floats]:
        """Return four masks as log odds at a quarter of the size, and the IoU expected of each.

        The first is for a prompt with one meaning. The others are three readings of a vague one.
        """
        side = len(embedding.coarse)
        centres = (np.indices((side, side), np.float32).reshape(2, -1).T + 0.5) / side
        image: Floats = embedding.coarse + self._weights["prompt_encoder.no_mask_embed.weight"]
        tokens, image = self._two_way_transformer(
            self._tokens(prompt), image.reshape(side**2, -1), self._positions(centres)
        )
        image = self._upscale("mask_decoder.upscale_conv1", image.reshape(side, side, -1))
        image = _gelu(self._norm("mask_decoder.upscale_layer_norm", image + embedding.middle))
        image = _gelu(self._upscale("mask_decoder.upscale_conv2", image) + embedding.fine)
        readouts = [
            self._head(f"mask_decoder.output_hypernetworks_mlps.{index}", token)
            for index, token in enumerate(tokens[2:6])
        ]
        quality = self._head("mask_decoder.iou_prediction_head", tokens[1])
        return np.tensordot(readouts, image, (1, 2)), 1 / (1 + np.exp(-quality))

    def _embed_patches(self, picture: Array) -> Floats:
        pixels = np.pad((picture / np.float32(255) - _MEAN) / _SPREAD, ((3, 3), (3, 3), (0, 0)))
        patches = sliding_window_view(pixels, (7, 7), axis=(0, 1))[::4, ::4]
        side, name = len(patches), "vision_encoder.backbone"
        features = self._linear(f"{name}.patch_embed.projection", patches.reshape(side, side, -1))
        overall = self._weights[f"{name}.pos_embed"][0].transpose(1, 2, 0)
        in_window = self._weights[f"{name}.pos_embed_window"][0].transpose(1, 2, 0)
        features += cv2.resize(overall, (side, side), interpolation=cv2.INTER_CUBIC)
        return features + np.tile(in_window, (side // len(in_window),) * 2 + (1,))

    def _hiera_block(self, name: str, features: Floats, window: int) -> Floats:
        normed = self._norm(f"{name}.layer_norm1", features)
        projected = self._linear(f"{name}.attn.qkv", normed)
        queries, keys, values = np.split(projected, 3, axis=-1)
        if f"{name}.proj.weight" in self._weights:  # The first block of a stage halves the size.
            features, queries = _max_pool(self._linear(f"{name}.proj", normed)), _max_pool(queries)
        count = len(keys) // window if window else 1
        heads = features.shape[-1] // _ENCODER_HEAD_WIDTH
        attended = _attend(heads, *(_to_windows(each, count) for each in (queries, keys, values)))
        features = features + self._linear(
            f"{name}.attn.proj", _from_windows(attended, len(queries))
        )
        hidden = self._linear(f"{name}.mlp.proj_in", self._norm(f"{name}.layer_norm2", features))
        return features + self._linear(f"{name}.mlp.proj_out", _gelu(hidden))

    def _tokens(self, prompt: Sequence[Hint]) -> Floats:
        """The tokens that the outputs are read from, then the prompt's, then one of padding."""
        points = self._positions(np.array([hint[:2] for hint in prompt], np.float32))
        points += self._weights["prompt_encoder.point_embed.weight"][[hint.role for hint in prompt]]
        names = ("obj_score_token", "iou_token", "mask_tokens")
        outputs = [self._weights[f"mask_decoder.{name}.weight"] for name in names]
        return np.vstack(
            [*outputs, points, self._weights["prompt_encoder.not_a_point_embed.weight"]]
        )

    def _positions(self, points: Floats) -> Floats:
        frequencies = self._weights["shared_image_embedding.positional_embedding"]
        phases = 2 * np.pi * (2 * points[:, ::-1] - 1) @ frequencies
        return np.hstack([np.sin(phases), np.cos(phases)])

    def _two_way_transformer(
        self, prompt: Floats, image: Floats, positions: Floats
    ) -> tuple[Floats, Floats]:
        tokens, root = prompt, "mask_decoder.transformer"
        for layer in range(2):
            name = f"{root}.layers.{layer}"
            if layer:
                placed = tokens + prompt
                tokens = tokens + self._attention(f"{name}.self_attn", placed, placed, tokens)
            else:
                tokens = self._attention(f"{name}.self_attn", tokens, tokens, tokens)
            tokens, keys = self._norm(f"{name}.layer_norm1", tokens), image + positions
            seen = self._attention(
                f"{name}.cross_attn_token_to_image", tokens + prompt, keys, image
            )
            tokens = self._norm(f"{name}.layer_norm2", tokens + seen)
            hidden = self._linear(f"{name}.mlp.proj_in", tokens).clip(0)
            tokens += self._linear(f"{name}.mlp.proj_out", hidden)
            tokens = self._norm(f"{name}.layer_norm3", tokens)
            told = self._attention(
                f"{name}.cross_attn_image_to_token", keys, tokens + prompt, tokens
            )
            image = self._norm(f"{name}.layer_norm4", image + told)
        name = f"{root}.final_attn_token_to_image"
        tokens += self._attention(name, tokens + prompt, image + positions, image)
        return self._norm(f"{root}.layer_norm_final_attn", tokens), image

    def _attention(self, name: str, queries: Floats, keys: Floats, values: Floats) -> Floats:
        inputs = zip("qkv", (queries, keys, values), strict=True)
        queries, keys, values = (self._linear(f"{name}.{key}_proj", x)[None] for key, x in inputs)
        return self._linear(f"{name}.o_proj", _attend(_DECODER_HEADS, queries, keys, values)[0])

    def _head(self, name: str, token: Floats) -> Floats:
        for layer in ("proj_in", "layers.0"):
            token = self._linear(f"{name}.{layer}", token).clip(0)
        return self._linear(f"{name}.proj_out", token)

    def _upscale(self, name: str, features: Floats) -> Floats:
        """Apply a transposed 2×2 convolution with a stride of 2."""
        blocks = np.tensordot(features, self._weights[f"{name}.weight"].transpose(0, 2, 3, 1), 1)
        side = 2 * len(features)
        return blocks.swapaxes(1, 2).reshape(side, side, -1) + self._weights[f"{name}.bias"]

    def _linear(self, name: str, features: Floats) -> Floats:
        bias = self._weights[f"{name}.bias"]
        matrix = self._weights[f"{name}.weight"].reshape(len(bias), -1)
        # One large product is much faster than the stack of small ones that numpy would make.
        result = features.reshape(-1, matrix.shape[1]) @ matrix.T
        result += bias
        return result.reshape(*features.shape[:-1], -1)

    def _norm(self, name: str, features: Floats) -> Floats:
        normed = features - features.mean(axis=-1, keepdims=True)
        normed /= np.sqrt(np.vecdot(normed, normed)[..., None] / normed.shape[-1] + 1e-6)
        normed *= self._weights[f"{name}.weight"]
        normed += self._weights[f"{name}.bias"]
        return normed


def _attend(heads: int, queries: Floats, keys: Floats, values: Floats) -> Floats:
    """Apply multi-head attention to arrays of ``(windows, tokens, channels)``."""
    shape = queries.shape
    queries, keys, values = (
        each.reshape(*each.shape[:2], heads, -1).swapaxes(1, 2) for each in (queries, keys, values)
    )
    scores = (queries * queries.shape[-1] ** -0.5) @ keys.swapaxes(2, 3)
    scores -= scores.max(axis=-1, keepdims=True)
    # Without the floor, denormal numbers would slow the next product down severalfold.
    np.exp(scores.clip(-50, out=scores), out=scores)
    return (scores @ values / scores.sum(axis=-1, keepdims=True)).swapaxes(1, 2).reshape(shape)


def _gelu(values: Floats) -> Floats:
    """Apply GELU in place, in its tanh form, which is within 0.0005 and much faster than erf."""
    for row in values:  # A row fits the processor's cache.
        row *= 0.5 + 0.5 * np.tanh(row * (0.7978846 + 0.03567741 * row * row))
    return values


def _max_pool(features: Floats) -> Floats:
    features = np.maximum(features[::2], features[1::2])
    return np.maximum(features[:, ::2], features[:, 1::2])


def _to_windows(features: Floats, count: int) -> Floats:
    side = len(features) // count
    return (
        features.reshape(count, side, count, side, -1).swapaxes(1, 2).reshape(count**2, side**2, -1)
    )


def _from_windows(windows: Floats, side: int) -> Floats:
    count = round(len(windows) ** 0.5)
    grid = windows.reshape(count, count, side // count, side // count, -1)
    return grid.swapaxes(1, 2).reshape(side, side, -1)
