import type { Command } from 'commander';
import { DEFAULT_DATA } from '../../server/options.js';
import type { Tokens } from '../../server/tokens.js';
import { writeOutput } from '../output.js';
import { say } from '../terminal.js';

interface Flags {
  data: string;
  email?: string;
}

async function withTokens<Result>({ data }: Flags, use: (tokens: Tokens) => Result): Promise<Result> {
  const database = await (await import('../../server/database.js')).openDatabase(data);
  try {
    return use(new (await import('../../server/tokens.js')).Tokens(database));
  } finally {
    database.close();
  }
}

async function list(flags: Flags): Promise<void> {
  const time = (ms: number | null): string | null => (ms === null ? null : new Date(ms).toISOString());
  const rows = (await withTokens(flags, (tokens) => tokens.list())).map((token) => ({
    ...token,
    created_at: time(token.created_at),
    revoked_at: time(token.revoked_at),
  }));
  if (!process.stdout.isTTY) return writeOutput(rows.map((row) => `${JSON.stringify(row)}\n`));
  const { textTable } = await import('../text-table.js');
  const features = rows.map((properties) => ({ type: 'Feature' as const, geometry: null, properties }));
  return writeOutput(textTable([features], ['id', 'user', 'email', 'created_at', 'revoked_at']));
}

export function register(program: Command): void {
  const token = program.command('token').description("Manage the server's bearer tokens");
  const command = (name: string, description: string): Command =>
    token.command(name).description(description).option('--data <folder>', "the server's data folder", DEFAULT_DATA);

  command('create <user>', 'Print a new token. It cannot be shown again')
    .option('--email <address>', 'where statement packs are mailed')
    .action(async (user: string, flags: Flags) => {
      const created = await withTokens(flags, (tokens) => tokens.create(user, flags.email));
      if (process.stderr.isTTY) say(`Token ${created.id} for ${user}:`);
      await writeOutput([`${created.token}\n`]);
    });
  command('list', 'List the tokens, without their secrets').action(list);
  command('revoke <id>', 'Revoke a token, by its id or by the token itself').action((id: string, flags: Flags) =>
    withTokens(flags, (tokens) => tokens.revoke(id)),
  );
}
