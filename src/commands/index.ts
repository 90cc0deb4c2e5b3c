import type { Command } from './command.js';

export const commands: Record<string, Command> = {
  serve: {
    usage: '',
    summary: 'Run the server.',
    operands: { least: 0, most: 0 },
    load: async () => (await import('./serve.js')).serve,
  },
  'reset-password': {
    usage: '[SSO_ID]',
    summary: 'Give a user (admin by default) a new password, and print it.',
    operands: { least: 0, most: 1 },
    load: async () => (await import('./reset-password.js')).resetPassword,
  },
};
