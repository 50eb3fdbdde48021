import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The folders of src/. Each may import only those before it. */
const LAYERS = ['core', 'geo', 'raster', 'zonal', 'plots', 'screening', 'imagery', 'reports', 'components', 'node'];
const NODE_GLOBALS = ['process', 'Buffer', 'require', '__dirname'];
const DOM_GLOBALS = ['window', 'document', 'customElements', 'HTMLElement', 'DOMParser', 'indexedDB', 'localStorage'];

function boundaries(files, layer) {
  const later = LAYERS.slice(LAYERS.indexOf(layer) + 1);
  const patterns = [];
  if (later.length > 0) {
    const regex = `^(\\.\\./)+(src/)?(${later.join('|')})/`;
    patterns.push({ regex, message: `${layer}/ may import only the folders before it: ${LAYERS.join(', ')}.` });
  }
  if (layer !== 'node') {
    patterns.push({ regex: `^(node:.*|${builtinModules.join('|')})$`, message: "Only src/node/ uses Node's modules." });
  }
  const forbidden = [...(layer === 'node' ? [] : NODE_GLOBALS), ...(layer === 'components' ? [] : DOM_GLOBALS)];
  return {
    files,
    rules: { 'no-restricted-imports': ['error', { patterns }], 'no-restricted-globals': ['error', ...forbidden] },
  };
}

export default defineConfig(
  { ignores: ['dist', 'generated', '.cache', 'test/fixtures'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ['scripts/**', 'test/**', 'demo/**', '*.config.*'],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
  { files: ['test/browser/**'], languageOptions: { globals: globals.mocha } },
  {
    // AssemblyScript has decorators on functions, and 64-bit integer literals.
    files: ['assembly/**/*.ts'],
    languageOptions: {
      parser: {
        meta: { name: 'assemblyscript' },
        parseForESLint: (code, options) => ts.parser.parseForESLint(code.replaceAll('@inline', '       '), options),
      },
    },
    rules: { 'no-loss-of-precision': 'off' },
  },
  {
    files: ['src/**/*.ts', 'workers/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      eqeqeq: ['error', 'smart'],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  LAYERS.map((layer) => boundaries([`src/${layer}/**`], layer)),
  boundaries(['workers/**', 'src/index.ts'], 'reports'),
);
