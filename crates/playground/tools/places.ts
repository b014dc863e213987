// Every script is started by npm, in the package's folder.

import { resolve } from "node:path";

export const ROOT: string = resolve("../..");
export const EXAMPLES: string = resolve(ROOT, "examples");
export const PAGE: string = resolve(ROOT, "target/playground/index.html");
