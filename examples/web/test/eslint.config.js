import recommended from "@eslint/js";
import globals from "globals";

export default [recommended.configs.recommended, { languageOptions: { globals: { ...globals.browser, ...globals.node } } }];
