"""Store what the publisher's SAM 2.1 tiny answers, for tests/analysis/objects/test_sam.py.

Needs torch, transformers and scikit-image. Run it again if the network's input size changes.
"""

from pathlib import Path

import numpy as np
import torch
from skimage import data
from transformers import Sam2Config, Sam2Model

MODEL = "facebook/sam2.1-hiera-tiny"
SIDE = 448
OUTPUT = Path(__file__).parents[1] / "tests/analysis/objects/sam_reference.npz"
# Each point is a row, a column and a role: 0 outside, 1 inside, 2 and 3 the corners of a box.
PROMPTS = {
    "click": [(120, 225, 1)],
    "clicks": [(300, 150, 1), (400, 350, 0), (120, 225, 1)],
    "box": [(10, 150, 2), (190, 300, 3)],
}


def main():
    config = Sam2Config.from_pretrained(MODEL)
    config.prompt_encoder_config.image_size = SIDE
    config.vision_config.backbone_feature_sizes = [[SIDE // step] * 2 for step in (4, 8, 16)]
    config.mask_decoder_config.dynamic_multimask_via_stability = False
    model = Sam2Model.from_pretrained(MODEL, config=config).eval()
    pixels = (data.astronaut()[:SIDE, :SIDE] / 255 - (0.485, 0.456, 0.406)) / (0.229, 0.224, 0.225)
    embedding = model.get_image_embeddings(torch.tensor(pixels).float().permute(2, 0, 1)[None])
    stored = {}
    for name, prompt in PROMPTS.items():
        points = torch.tensor(prompt)[None, None]
        if name == "box":
            inputs = {"input_boxes": points[..., [1, 0]].float().reshape(1, 1, 4)}
        else:
            inputs = {"input_points": points[..., [1, 0]].float(), "input_labels": points[..., 2]}
        answers = [
            model(image_embeddings=embedding, multimask_output=several, **inputs)
            for several in (False, True)
        ]
        odds = torch.cat([answer.pred_masks[0, 0] for answer in answers])
        stored[f"{name}_prompt"] = prompt
        stored[f"{name}_odds"] = odds[:, ::3, ::3].half().numpy()
        stored[f"{name}_quality"] = torch.cat([each.iou_scores[0, 0] for each in answers]).numpy()
    np.savez_compressed(OUTPUT, **stored)


if __name__ == "__main__":
    with torch.no_grad():
        main()
