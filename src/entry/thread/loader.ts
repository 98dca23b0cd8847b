/** Starts the bundled thread from V8's code cache, which spares a small job a quarter of its time. */
import { compileThread } from "./code-cache.js";

compileThread().runInThisContext()(require, __filename);
