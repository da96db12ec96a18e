import js from "@eslint/js";
import globals from "globals";

const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
  property,
  message: "Build elements with draw/dom.js, so that text stays text.",
}));

export default [
  js.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-new-func": "error",
      "no-restricted-properties": ["error", ...markup],
      "no-var": "error",
      "prefer-const": ["error", { destructuring: "all" }],
    },
  },
  { ignores: ["kmis/explorer/js/math/**"], languageOptions: { globals: globals.browser } },
  {
    // The mathematics sees neither the browser nor the drawing.
    files: ["kmis/explorer/js/math/**"],
    rules: { "no-restricted-imports": ["error", { patterns: ["../*"] }] },
  },
];
