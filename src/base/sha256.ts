import type * as Crypto from "node:crypto";
import { requireLazily } from "./package.js";

/** Most runs hash nothing, and loading the module would slow their start. */
export function sha256(data: string | Uint8Array): Crypto.Hash {
  return (requireLazily("node:crypto") as typeof Crypto).createHash("sha256").update(data);
}
