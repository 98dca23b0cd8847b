/** Compiled and run against the installed package, with no other types at hand. */
import { causes, WhydlError, type CausesResult, type Engine } from "whydl";

const specification = {
  text: "#fd t: k -> v.",
  tables: { t: ["a", "a", "b"].map((v) => ({ k: 1, v })) },
};

for (const engine of ["auto", "asp", "diagnosis", "native"] satisfies Engine[]) {
  const { results }: CausesResult = await causes(specification, { engine });
  const ranking = results[0].causes.map(({ id, size }) => `${id}=${size}`).join();
  if (ranking !== "t#3=1,t#1=2,t#2=2") throw new Error(`${engine} ranks ${ranking}`);
}

// @ts-expect-error If the types had decayed to `any`, this would compile.
const refusal: unknown = await causes(specification, { engine: "none" }).catch((error: unknown) => error);
if (!(refusal instanceof WhydlError && refusal.kind === "input")) throw new Error("an unknown engine was accepted");
