import { badRequest } from '../../common/errors/request-errors.js';
import { parseJsonOrUndefined } from '../../common/json.js';
import { quote } from '../../common/text.js';
import { tooManyFiles } from '../limits.js';

/** For each part's name, the paths in `operations` at which it belongs. */
export type FileMap = Map<string, string[]>;

const maxPartNameLength = 255;

export function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

/**
 * Checks the map's paths before graphql-upload-minimal follows them. It would follow one anywhere: onto a
 * prototype, or to the billionth element of a list. Other faults are left for it to report.
 */
export function readFileMap(operations: unknown, mapJson: string, maxFiles: number): FileMap {
  const given = parseJsonOrUndefined(mapJson);
  const map: FileMap = new Map();
  if (!isContainer(operations) || !isContainer(given)) return map;

  const taken = new Set<string>();
  const holders = new Set<unknown>();
  const placeholders = new Set<unknown>();
  for (const [name, entry] of Object.entries(given)) {
    if (!Array.isArray(entry)) continue;
    if (name.length > maxPartNameLength || /^(operations|map|)$|[\p{Cc}\p{Cs}]/u.test(name))
      throw badRequest(`A file's part cannot be named ${quote(name)}.`);
    if (entry.length === 0) throw badRequest(`The map gives no path for the part ${quote(name)}.`);
    const paths = entry.filter((path) => typeof path === 'string');
    for (const path of paths) {
      if (taken.has(path)) throw badRequest(`The map has the path ${quote(path)} twice.`);
      // A part used twice is stored twice, so it is paths that count.
      if (taken.add(path).size > maxFiles) throw tooManyFiles(maxFiles);
      const { holder, placeholder } = placeOf(operations, path, maxFiles);
      if (placeholders.has(holder) || holders.has(placeholder))
        throw badRequest(`The map's path ${quote(path)} overlaps another: a file cannot be inside a file.`);
      holders.add(holder);
      placeholders.add(placeholder);
    }
    map.set(name, paths);
  }
  return map;
}

/** The object that holds the last key of `path`, and that key. */
export function locate(
  root: unknown,
  path: string,
): { holder: Record<string, unknown>; key: string } | undefined {
  const keys = path.split('.');
  const key = keys.pop() ?? '';
  const holder = keys.reduce((node, step) => (holds(node, step) ? node[step] : undefined), root);
  return isContainer(holder) ? { holder, key } : undefined;
}

function placeOf(operations: Record<string, unknown>, path: string, maxFiles: number) {
  const [, prefix = '', rest] =
    (Array.isArray(operations) ? /^(\d+\.)variables\.(.+)$/s : /^()variables\.(.+)$/s).exec(path) ?? [];
  const place = rest === undefined ? undefined : locate(operations, path);
  if (place && holds(place.holder, place.key)) {
    // Some clients leave {} where the spec has null.
    const placeholder = place.holder[place.key];
    if (!isContainer(placeholder) || Object.keys(placeholder).length === 0)
      return { holder: place.holder, placeholder };
  } else if (place) {
    // Others, such as Altair, leave the last key out. Validation finds a wrong one, unless it is a variable's name.
    const { holder, key } = place;
    const query = locate(operations, `${prefix}query`)?.holder.query;
    const fits = Array.isArray(holder)
      ? /^(0|[1-9]\d*)$/.test(key) && Number(key) < holder.length + maxFiles
      : /^\w+$/.test(key) &&
        (key !== rest || (typeof query === 'string' && new RegExp(`\\$${key}\\b`).test(query)));
    if (fits) return { holder, placeholder: undefined };
  }
  throw badRequest(
    `The map's path ${quote(path)} does not lead to a null among the variables in "operations".`,
  );
}

function holds(node: unknown, key: string): node is Record<string, unknown> {
  return isContainer(node) && Object.hasOwn(node, key) && !(Array.isArray(node) && key === 'length');
}
