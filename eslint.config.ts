import js from '@eslint/js';
import type { Linter } from 'eslint';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';
import { HARNESS_LAYERS, ROUTER_LAYERS } from './lint/layers.js';
import { upwardZones } from './lint/zones.js';

const TEST_CODE = ['**/*.test.ts', 'tests/support/**'];

function forbidImports(regex: string, message: string): Linter.RulesRecord {
  return {
    'no-restricted-imports': ['error', { patterns: [{ regex, message }] }],
    'no-restricted-syntax': [
      'error',
      { selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002F')}/]`, message },
    ],
  };
}

export default defineConfig(
  { ignores: ['dist', 'proto/gen', 'reports'] },
  js.configs.recommended,
  typescript.configs.strictTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true, allowBoolean: true }],
      // Journeys leave early with `return check(row).skip(reason)`.
      '@typescript-eslint/no-confusing-void-expression': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      // A conformance suite has to speak the deprecated parts of a protocol too.
      '@typescript-eslint/no-deprecated': 'off',
      eqeqeq: 'error',
    },
  },
  {
    files: ['harness/**', 'router/**'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
    },
    rules: {
      'import-x/no-restricted-paths': [
        'error',
        { zones: [...upwardZones('harness', HARNESS_LAYERS), ...upwardZones('router', ROUTER_LAYERS)] },
      ],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
    },
  },
  // Logic shared between the suite and the router would let one mistake pass on both sides.
  {
    files: ['router/**'],
    rules: forbidImports(
      '^(\\.\\./)+(harness/|tests/(?!support/fuzz))',
      'The router shares only proto/ with the suite.',
    ),
  },
  {
    files: ['harness/**', 'tests/**'],
    // A witness looks into the router's own stores. The suite that it watches runs in another process.
    ignores: ['tests/support/witness/**', 'tests/e2e/{old-journals,rollback-faults}.test.ts'],
    rules: forbidImports('^(\\.\\./)+router/', 'The suite knows the router only through its sockets.'),
  },
  {
    files: ['tests/**'],
    ignores: TEST_CODE,
    rules: forbidImports(
      '^(\\.\\./)+(router/|harness/(?!kit/|api\\.js))',
      'A journey comes in by harness/kit/ or harness/api.ts, and must not know that the reference router exists.',
    ),
  },
  {
    files: TEST_CODE,
    rules: {
      '@typescript-eslint/explicit-function-return-type': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
      '@typescript-eslint/no-unsafe-assignment': 'off',
      '@typescript-eslint/no-unsafe-member-access': 'off',
    },
  },
);
