import { packageText } from "../../base/package.js";
import { sha256 } from "../../base/sha256.js";
import type { PageData } from "./data.js";

/** Users' text stands only in the JSON, and the script only ever sets it as text. The policy allows no request. */
export function reportHtml(data: PageData): string {
  const script = packageText("dist", "report-page.js");
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${sha256(script).digest("base64")}'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>whydl report</title>
<style>${packageText("dist", "report-page.css")}</style>
</head>
<body>
<noscript>This report needs JavaScript. It works offline and sends nothing.</noscript>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
