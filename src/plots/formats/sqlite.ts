import type { SqlJsStatic } from 'sql.js';

/** SQLite, with its WebAssembly inside the script so that nothing is fetched. */
export async function loadSqlite(): Promise<SqlJsStatic> {
  const { default: start } = await import('sql.js/dist/sql-wasm-inline.js');
  return start();
}
