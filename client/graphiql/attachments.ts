import type { GraphQLSchema } from 'graphql';
import { type JsonObject, withValue } from './json';
import type { FileSlot, Slot } from './slots';

/**
 * The files chosen in each tab. The variables name a file by its label, so that moving, copying or
 * deleting an entry in the editor does the same to the file.
 */
export class Attachments {
  /** What GraphiQL is showing, which it does not tell a fetcher. */
  current: { tabId: string; schema: GraphQLSchema } | undefined;
  readonly #tabs = new Map<string, Map<string, File>>();

  /** By label. */
  filesOf(tabId: string): Map<string, File> {
    const files = this.#tabs.get(tabId) ?? new Map<string, File>();
    this.#tabs.set(tabId, files);
    return files;
  }
}

/** One tab's variables, the slots found in them, and its files by label. */
export interface Draft {
  variables: JsonObject;
  slots: Slot[];
  files: Map<string, File>;
}

/** Keeps the chosen files, and returns the variables with their labels written at the slot. */
export function attach({ variables, slots, files }: Draft, target: Slot, chosen: File[]): unknown {
  const others = slots.filter((slot) => slot.kind === 'file').filter((slot) => slot !== target);
  const taken = new Set(others.map((slot) => slot.label).filter((label) => files.has(label)));
  const keep = (file: File) => {
    let label = file.name;
    for (let copy = 2; taken.has(label); copy++) label = `${file.name} (${copy})`;
    taken.add(label);
    files.set(label, file);
    return label;
  };
  if (target.kind === 'file')
    return chosen[0] ? withValue(variables, target.path, keep(chosen[0])) : variables;

  // Items that still wait for a file are served first: those that name it, then the blank ones.
  const waiting = others.filter(
    (slot) => slot.item?.slice(0, -1).join() === target.path.join() && !files.has(slot.label),
  );
  let result: unknown = variables;
  let length = target.length;
  for (const file of chosen) {
    const named = waiting.findIndex((slot) => slot.label === file.name);
    const index = named >= 0 ? named : waiting.findIndex((slot) => slot.label === '');
    const [slot] = index >= 0 ? waiting.splice(index, 1) : [];
    result = withValue(result, slot?.path ?? [...target.path, length++, ...target.pathInItem], keep(file));
  }
  return result;
}

/** The variables without the slot's file. */
export function detach(variables: JsonObject, slot: FileSlot): unknown {
  if (slot.item) return withValue(variables, slot.item, undefined);
  // The editor marks a required value that is null or absent as an error.
  return withValue(variables, slot.path, slot.required ? '' : undefined);
}
