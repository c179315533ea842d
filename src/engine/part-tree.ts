// The parts of a block as a tree, in which parts that start with the same rules share a branch. So a search need not
// guess which record a line such as `{` starts.

import { append, getOrCreate } from '../support/multimap.js'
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
  return getOrCreate(trees, block, () => buildTree(block))
}

function buildTree(block: Block): PartTree {
  const { groupOf } = groupsOf(block)
  let size = 0
  const newBranch = (parent?: Branch): Branch => {
    return { id: size++, parent, children: undefined, size: 0, complete: undefined }
  }
  const root = newBranch()
  const branches = new Map<number, Branch[]>()
  let ruleIndex = 0
  for (const part of block.parts ?? []) {
    root.size++
    let branch = root
    for (let left = part.length; left > 0; left--) {
      const group = groupOf[ruleIndex++] as number
      let child = branch.children?.get(group)
      if (!child) {
        child = newBranch(branch)
        branch.children = (branch.children ?? new Map()).set(group, child)
        if (block.kind === 'interleaved') append(branches, group, child)
      }
      child.size++
      branch = child
    }
    branch.complete ??= []
    branch.complete.push(part)
  }
  return { root, size, branches }
}
