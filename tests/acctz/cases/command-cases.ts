// What ACCTZ-X11 types beyond the profile's own commands.

/** For the `{text}` of profile.cli.oversized. None has a meaning to a usual CLI or shell. */
export const ODD_TEXTS = {
  'mixed case': 'MiXeD-Case',
  punctuation: 'a=b,c:d/e@f+g.h',
  'format directives': '%s%d%n',
  'a quoted phrase': '"three quoted words"',
  'the start of a keyword': 'ver',
  'letters beyond ASCII': 'größe-路由',
};

export const NO_SUCH_COMMAND = 'gnsi-conformance-no-such-command';

export const TIMES_IN_A_ROW = 3;
