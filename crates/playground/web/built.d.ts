// What `tools/bundle.ts` fills in.

declare const WORKER_SOURCE: string;
declare const SHADOW_STYLE: string;
/** The text of each file in `examples/`. */
declare const EXAMPLES: Record<string, string>;
