// Writes the custom-elements manifest, which editors and frameworks read, from the elements' own comments.
import { readFileSync, writeFileSync } from 'node:fs';
import { create, ts } from '@custom-elements-manifest/analyzer';
import { litPlugin } from '@custom-elements-manifest/analyzer/src/features/framework-plugins/lit/lit.js';

const ELEMENTS = ['import', 'map', 'table', 'plot', 'script', 'app'];
const BUNDLE = 'dist/browser/components.js';

function isPublic({ privacy, static: isStatic, name }) {
  return !isStatic && privacy !== 'private' && privacy !== 'protected' && !name?.endsWith('Callback');
}

/** The class as it is published: without its private members, and without its base class, which is not exported. */
function published(declaration) {
  const lists = ['members', 'attributes', 'events', 'slots', 'cssParts', 'cssProperties'].map((list) => [
    list,
    (declaration[list] ?? []).filter(isPublic).map((item) => ({ ...item, inheritedFrom: undefined })),
  ]);
  const element = { ...declaration, ...Object.fromEntries(lists), superclass: { name: 'LitElement', package: 'lit' } };
  // The analyzer takes the parameter of the base class's `emit` for an event.
  const events = element.events.filter(({ name }) => name.startsWith('plotproof-'));
  return {
    ...element,
    events: events.map((event) => ({ ...event, type: { text: `PlotproofEventMap['${event.name}']` } })),
  };
}

export function writeElementsManifest() {
  const paths = ['base/element', ...ELEMENTS.map((name) => `${name}/${name}`)].map(
    (path) => `src/components/${path}.ts`,
  );
  const modules = paths.map((path) =>
    ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.ES2022, true),
  );
  const analysed = create({ modules, plugins: litPlugin() });
  const all = analysed.modules.flatMap((module) => module.declarations);
  const { cssProperties } = all.find(({ name }) => name === 'PlotproofElement');
  const declarations = all.filter(({ tagName }) => tagName).map((element) => published({ ...element, cssProperties }));
  const exports = declarations.flatMap(({ name, tagName }) => [
    { kind: 'js', name, declaration: { name, module: BUNDLE } },
    { kind: 'custom-element-definition', name: tagName, declaration: { name, module: BUNDLE } },
  ]);
  const manifest = { ...analysed, modules: [{ kind: 'javascript-module', path: BUNDLE, declarations, exports }] };
  writeFileSync('dist/custom-elements.json', `${JSON.stringify(manifest, null, 1)}\n`);
}
