// Everything here is a promise to programs that use Plotproof. A snapshot may grow; nothing may leave it.
import { readdirSync } from 'node:fs';
import { Command } from 'commander';
import ts from 'typescript';
import { expect, test } from 'vitest';

const ENTRIES = {
  plotproof: 'src/index.ts',
  'plotproof/components': 'src/components/index.ts',
  'plotproof/node': 'src/node/index.ts',
};

test('the exports, and the members of the exported types', async () => {
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile('tsconfig.json', ts.sys.readFile).config,
    ts.sys,
    '.',
  );
  const program = ts.createProgram(Object.values(ENTRIES), { ...options, incremental: false, types: [] });
  const checker = program.getTypeChecker();
  const isOurs = ({ declarations = [] }) =>
    declarations.some((node) => !node.getSourceFile().fileName.includes('node_modules'));

  const describe = (exported) => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    if (symbol.flags & ts.SymbolFlags.Value)
      return `  ${symbol.flags & ts.SymbolFlags.Class ? 'class' : 'value'} ${exported.name}`;
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const literals = type.isUnion()
      ? type.types.filter((each) => each.isStringLiteral()).map(({ value }) => `'${value}'`)
      : [];
    const members = [
      ...literals,
      ...type
        .getProperties()
        .filter(isOurs)
        .map(({ name }) => name),
    ].sort();
    return `  type ${exported.name}${members.length > 0 ? `: ${members.join(' ')}` : ''}`;
  };
  const lines = Object.entries(ENTRIES).flatMap(([name, path]) => [
    name,
    ...checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)))
      .map(describe)
      .sort(),
  ]);
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('__snapshots__/exports.txt');
});

test('the commands and their flags', async () => {
  const program = new Command('plotproof');
  for (const file of readdirSync('src/node/cli/commands').sort())
    (await import(`../../src/node/cli/commands/${file.slice(0, -3)}.ts`)).register(program);
  const describe = (command, parent) => {
    const name = `${parent} ${command.name()}`;
    const args = command.registeredArguments.map((argument) => ` <${argument.name()}>`).join('');
    return [
      name + args,
      ...command.options.map(({ flags }) => `  ${flags}`).sort(),
      ...command.commands.flatMap((each) => describe(each, name)),
    ];
  };
  await expect(
    `${program.commands.flatMap((command) => describe(command, 'plotproof')).join('\n')}\n`,
  ).toMatchFileSnapshot('__snapshots__/commands.txt');
});
