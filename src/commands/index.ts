export { readTree, type TreeOptions } from './read-tree.js'
export { type TreeFiles, writeTree } from './write-tree.js'
