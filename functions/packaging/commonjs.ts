/**
 * Code for the top of an ES module bundle. It defines `require`, `__filename` and `__dirname`, which the bundled
 * CommonJS libraries expect.
 */
export const COMMONJS_GLOBALS_SHIM = `import { createRequire as __createRequire } from "node:module";
const require = __createRequire(import.meta.url), __filename = import.meta.filename, __dirname = import.meta.dirname;`;
