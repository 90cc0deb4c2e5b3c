import type { ParseArgsConfig } from 'node:util';
import type { Config } from '../config.js';

export interface Invocation {
  config: Config;
  /** What follows the command's name. */
  operands: string[];
  options: Record<string, unknown>;
}

export interface Command {
  /** What follows the command's name, as the help shows it. */
  usage: string;
  summary: string;
  operands: { least: number; most: number };
  options?: ParseArgsConfig['options'];
  /** Loaded on demand, so that `--help` and a wrong setting answer at once. Resolves to the exit status. */
  load(): Promise<(invocation: Invocation) => Promise<number>>;
}
