/** An ESLint rule: no two folders with the same parent import each other, directly or through their siblings. */
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";

/** The two sibling folders between which an import passes, if it does. */
function crossing(file, specifier) {
  if (!specifier.startsWith(".")) return undefined;
  const [from, to] = [file, join(dirname(file), specifier)].map((path) => dirname(path).split(sep));
  const depth = from.findIndex((name, at) => name !== to[at]);
  if (depth < 0 || depth >= to.length) return undefined;
  return [from, to].map((names) => names.slice(0, depth + 1).join(sep));
}

function importsBetweenFolders(root) {
  const imported = new Map();
  for (const name of readdirSync(root, { recursive: true }).filter((any) => any.endsWith(".ts"))) {
    const file = join(root, name);
    for (const { fileName } of ts.preProcessFile(readFileSync(file, "utf8")).importedFiles) {
      const [from, to] = crossing(file, fileName) ?? [];
      if (from) imported.set(from, (imported.get(from) ?? new Set()).add(to));
    }
  }
  return imported;
}

export function folderCycles(root) {
  const imported = importsBetweenFolders(root);
  const reaches = (start, goal) => {
    const reached = new Set([start]);
    for (const folder of reached) for (const next of imported.get(folder) ?? []) reached.add(next);
    return reached.has(goal);
  };
  return {
    create: (context) => ({
      "ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration[source]"(node) {
        const [from, to] = crossing(context.filename, String(node.source.value)) ?? [];
        if (from && reaches(to, from))
          context.report({ node, message: `${relative(root, from)} and ${relative(root, to)} import each other.` });
      },
    }),
  };
}
