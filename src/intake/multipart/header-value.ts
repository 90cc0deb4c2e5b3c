interface HeaderValue {
  /** In lower case. */
  value: string;
  /** By lower-case name, without their quotes. */
  parameters: Map<string, string>;
}

// Most libraries escape a quote with a backslash. Browsers leave backslashes alone, even a last one.
const parameter = /;\s*([^\s=;]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"(?=\s*(?:;|$))|"([^"]*)"|([^;]*))/gs;

/** Reads a header such as Content-Type or Content-Disposition, as leniently as real clients need. */
export function parseHeaderValue(header: string): HeaderValue {
  const parameters = new Map<string, string>();
  // Not matchAll, which copies the pattern each time.
  for (let found = parameter.exec(header); found; found = parameter.exec(header)) {
    const [, name = '', escaped, literal, bare = ''] = found;
    const key = name.toLowerCase();
    if (!parameters.has(key))
      parameters.set(key, escaped === undefined ? (literal ?? bare.trim()) : unescaped(escaped));
  }
  return { value: essenceOf(header), parameters };
}

/** A header's value without its parameters, in lower case. */
export function essenceOf(header: string): string {
  const end = header.indexOf(';');
  return (end < 0 ? header : header.slice(0, end)).trim().toLowerCase();
}

function unescaped(quoted: string): string {
  return quoted.includes('\\') ? quoted.replace(/\\(["\\])/g, '$1') : quoted;
}
