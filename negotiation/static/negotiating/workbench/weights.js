// The share that each slider's weight comes to, the range where it changes nothing, and the presets.

import { formatPercent } from "../results/numbers.js";
import { byId, page, setText } from "./page.js";
import { numberIn } from "./values.js";

const sharesOf = (weights) => {
  const points = Object.keys(page.goals).map((goal) => [goal, Math.max(numberIn(weights[goal]) || 0, 0)]);
  const total = points.reduce((sum, [, weight]) => sum + weight, 0) || 1;
  return Object.fromEntries(points.map(([goal, weight]) => [goal, weight / total]));
};

export class Weights {
  constructor(root, store) {
    Object.assign(this, { root, store, presets: root.querySelectorAll("[data-preset]") });
    for (const button of this.presets) {
      button.addEventListener("click", () =>
        store.set({ ...store.draft, weights: page.presets[button.dataset.preset] }),
      );
    }
    const ranges = byId("weight-ranges");
    ranges.addEventListener("filled", () => {
      for (const note of root.querySelectorAll("[data-range]")) {
        setText(note, ranges.querySelector(`[data-range-of=${note.dataset.range}]`)?.textContent ?? "");
      }
    });
  }

  refresh() {
    const shares = sharesOf(this.store.draft.weights);
    for (const label of this.root.querySelectorAll("[data-share]")) {
      setText(label, formatPercent(shares[label.dataset.share], { places: 0 }));
      label.closest("tr").querySelector("[type=range]").ariaValueText = label.textContent;
    }
    for (const button of this.presets) {
      const preset = Object.entries(sharesOf(page.presets[button.dataset.preset]));
      button.ariaPressed = String(preset.every(([goal, share]) => Math.abs(shares[goal] - share) < 1e-6));
    }
  }
}
