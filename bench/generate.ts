import { Argument, program } from "commander";
import { whole } from "../src/entry/cli/flags.js";
import { WORKLOADS, writeWorkload } from "./workloads.js";

program
  .name("npm run generate --")
  .description("Write seeded instances, and print their paths.")
  .addArgument(new Argument("<name>").choices(Object.keys(WORKLOADS)))
  .argument("<folder>")
  .option("--seed <n>", "the first seed", whole, 1)
  .option("--count <n>", "how many seeds", whole, 1)
  .option("--scale <factor>", "multiplies the size", Number, 1)
  .action((name: string, folder: string, { seed, count, scale }: Record<string, number>) => {
    if (!(scale > 0)) program.error("error: --scale takes a positive number", { exitCode: 2 });
    try {
      for (let next = seed; next < seed + count; next++) console.log(writeWorkload(name, folder, next, scale));
    } catch (error) {
      program.error(`error: ${(error as Error).message}`, { exitCode: 2 });
    }
  })
  .parse();
