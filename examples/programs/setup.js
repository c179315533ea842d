import { intro, isCancel, outro, select, text } from '@clack/prompts'

export async function setup() {
  intro('New project')
  const name = await text({ message: 'Name?' })
  const language = isCancel(name)
    ? name
    : await select({ message: 'Language?', options: [{ value: 'JavaScript' }, { value: 'TypeScript' }] })
  outro(isCancel(language) ? 'Cancelled' : `Made ${name} in ${language}`)
}
