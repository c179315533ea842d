// The parts of a block as a tree, in which parts that start with the same rules share a branch. So a search need not
// guess which record a line such as `{` starts.

import { append } from '../support/multimap.js'
import { groupsOf } from './match-table.js'
import type { Block, BlockPart } from './rule.js'

/** The parts that start with the same rules. */
export interface Branch {
  readonly id: number
  readonly parent: Branch | undefined
  /** By the group of the next rule. */
  children: Map<number, Branch> | undefined
  /** How many parts start so. */
  size: number
  /** The parts that have no further rule. */
  complete: BlockPart[] | undefined
}

export interface PartTree {
  readonly root: Branch
  readonly size: number
  /** In an interleaved block: by the group of their last rule. */
  readonly branches: Map<number, Branch[]>
}

const trees = new WeakMap<Block, PartTree>()

export function treeOf(block: Block): PartTree {
  const known = trees.get(block)
  if (known) return known
  const { groupOf } = groupsOf(block)
  const root: Branch = {
    id: 0,
    parent: undefined,
    children: undefined,
    size: block.parts?.length ?? 0,
    complete: undefined,
  }
  const branches = new Map<number, Branch[]>()
  let size = 1
  let ruleIndex = 0
  for (const part of block.parts ?? []) {
    let branch = root
    for (let left = part.length; left > 0; left--) {
      const group = groupOf[ruleIndex++] as number
      let child = branch.children?.get(group)
      if (!child) {
        child = { id: size++, parent: branch, children: undefined, size: 0, complete: undefined }
        branch.children = (branch.children ?? new Map()).set(group, child)
        if (block.kind === 'interleaved') append(branches, group, child)
      }
      child.size++
      branch = child
    }
    branch.complete ??= []
    branch.complete.push(part)
  }
  const tree = { root, size, branches }
  trees.set(block, tree)
  return tree
}
