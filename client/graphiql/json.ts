export type JsonObject = Record<string, unknown>;
export type Path = readonly (string | number)[];

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The object that the text spells, or undefined if it spells anything else. */
export function parseObject(text: string): JsonObject | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** A copy with `value` at `path`, and any parents it lacks. Undefined removes the field or list item. */
export function withValue(parent: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  if (typeof key === 'string') {
    const fields = isObject(parent) ? parent : {};
    return { ...fields, [key]: withValue(fields[key], rest, value) };
  }
  const items: unknown[] = Array.isArray(parent) ? [...parent] : [];
  const item = withValue(items[key], rest, value);
  items.splice(key, 1, ...(item === undefined ? [] : [item]));
  return items;
}

/** Such as `$files[2].file`. */
export function describePath([variable, ...rest]: Path): string {
  return `$${variable}${rest.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('')}`;
}
