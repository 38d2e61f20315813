import js from "@eslint/js";
import globals from "globals";

// Set by Django's translation catalogue and by the libraries that pages load as plain scripts.
const provided = ["gettext", "ngettext", "pgettext", "interpolate", "Plotly"];

export default [
  { ignores: [".venv/", "data/", "dist/", "static/vendor/"] },
  {
    files: ["static/js/**/*.js"],
    languageOptions: {
      ecmaVersion: 2023,
      sourceType: "module",
      globals: { ...globals.browser, ...Object.fromEntries(provided.map((name) => [name, "readonly"])) },
    },
    rules: {
      ...js.configs.recommended.rules,
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];
