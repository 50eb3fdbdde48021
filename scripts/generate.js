// Runs each module in generators/ whose inputs have changed. A generator writes under generated/ and exports
// `generate()`, and `inputs`: the files and folders, besides itself, that its output depends on.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

function filesUnder(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path).flatMap((name) => filesUnder(join(path, name)));
}

mkdirSync('generated/.stamps', { recursive: true });
for (const name of readdirSync('scripts/generators').filter((file) => file.endsWith('.js'))) {
  const { generate, inputs } = await import(`./generators/${name}`);
  const hash = createHash('sha256');
  for (const file of [`scripts/generators/${name}`, ...inputs].flatMap(filesUnder)) hash.update(readFileSync(file));
  const digest = hash.digest('hex');
  const stamp = `generated/.stamps/${name}.sha256`;
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) continue;
  await generate();
  writeFileSync(stamp, digest);
}
