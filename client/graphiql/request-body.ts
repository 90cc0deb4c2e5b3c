import type { FetcherParams } from '@graphiql/toolkit';
import type { Draft } from './attachments';
import { describePath, withValue } from './json';

/** One sentence for each file that the operation needs and does not have. */
export function missingFiles({ slots, files }: Draft): string[] {
  return slots.flatMap((slot) => {
    const place = describePath(slot.path);
    if (slot.kind === 'list') {
      return slot.required && slot.length === 0 ? [`${place} has no files. Add some under Files.`] : [];
    }
    if (slot.label === '') return slot.required ? [`${place} has no file. Choose one under Files.`] : [];
    if (files.has(slot.label)) return [];
    return [`${place} names ${slot.label}, which is not attached. Choose it under Files.`];
  });
}

/** A GraphQL multipart request if the variables name any files, or else JSON. */
export function requestBody(params: FetcherParams, { variables, slots, files }: Draft): FormData | string {
  const places = new Map<File, string[]>();
  let sent: unknown = variables;
  for (const slot of slots) {
    if (slot.kind !== 'file') continue;
    const file = files.get(slot.label);
    if (file) places.set(file, [...(places.get(file) ?? []), ['variables', ...slot.path].join('.')]);
    if (file || slot.blank) sent = withValue(sent, slot.path, null);
  }
  const operations = JSON.stringify({ ...params, variables: sent });
  if (places.size === 0) return operations;

  // The specification fixes this order: operations, map, files.
  const form = new FormData();
  form.append('operations', operations);
  form.append('map', JSON.stringify(Object.fromEntries([...places.values()].entries())));
  for (const [index, file] of [...places.keys()].entries()) form.append(String(index), file);
  return form;
}
