import { callSiteBelow } from '../../internals/call-site.js'
import { throwingFrom } from '../attempts/failures.js'
import { toHaveLogged } from '../fixtures/logs.js'
import { thrownBy, toMatchGolden, toMatchInlineGolden, toMatchPattern } from './golden-matchers.js'
import type { RunMatcher } from './install.js'

export const runMatcher: RunMatcher = (name, state, actual, args, entry) => {
  switch (name) {
    case 'toMatchGolden':
      return throwingFrom(entry, () => toMatchGolden(state, actual, args))
    case 'toMatchInlineGolden': {
      const site = callSiteBelow(entry, state.assertion ?? {})
      return throwingFrom(entry, () => toMatchInlineGolden(state, actual, args, site))
    }
    case 'toThrowErrorMatchingGolden':
      return throwingFrom(entry, () => toMatchGolden(state, thrownBy(actual, state, name), args, name))
    case 'toThrowErrorMatchingInlineGolden': {
      const site = callSiteBelow(entry, state.assertion ?? {})
      return throwingFrom(entry, () =>
        toMatchInlineGolden(state, thrownBy(actual, state, name), args, site, name),
      )
    }
    case 'toMatchPattern':
      return toMatchPattern(state, actual, args)
    case 'toHaveLogged':
      return toHaveLogged(state, actual, args)
  }
}
