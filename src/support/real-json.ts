// A test may spy on `JSON`, and must not see our calls. The plugin's setup file loads this before any test has run.
export const { parse: parseJson, stringify: toJson } = JSON
