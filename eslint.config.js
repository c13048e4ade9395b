import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target", "www/dist", "www/pkg"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error", "no-shadow": "error" } },
  {
    files: ["www/**"],
    languageOptions: { globals: { ...globals.browser, ...globals.worker } },
    // Names and cells from users' files must stay text.
    rules: {
      "no-restricted-properties": [
        "error",
        { property: "innerHTML" },
        { property: "outerHTML" },
        { property: "insertAdjacentHTML" },
      ],
    },
  },
  // Tests run in Node.js, and hand functions to the page.
  { files: ["tests/**", "www/build*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
