// The script of report.html. It is checked on its own, so that a browser's globals are unknown everywhere else.
function enlivenPage(): void {
  const all = <T extends HTMLElement>(selector: string, root: ParentNode = document): T[] => [
    ...root.querySelectorAll<T>(selector),
  ];
  const [form] = all<HTMLFormElement>('form.filters');
  if (!form) return;

  function filter(): void {
    const words = all<HTMLInputElement>('input[type=search]').flatMap(({ value }) => value.toLowerCase().split(/\s+/));
    const verdicts = all<HTMLInputElement>('input:checked').map(({ value }) => value);
    for (const item of all('[data-words]')) {
      const { words: text = '', verdicts: own = '' } = item.dataset;
      item.hidden =
        !words.every((word) => text.includes(word)) ||
        (verdicts.length > 0 && !own.split(' ').some((verdict) => verdicts.includes(verdict)));
    }
    for (const area of all('.area')) area.hidden = all('.row:not([hidden])', area).length === 0;
    const count = (selector: string): string => `${all(`${selector}:not([hidden])`).length} of ${all(selector).length}`;
    for (const output of all('output'))
      output.textContent = `${count('.problem')} problems, ${count('.row')} requirements, ${count('.journey')} journeys`;
  }

  function reveal(): void {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (!(target instanceof HTMLDetailsElement)) return;
    target.hidden = false;
    target.open = true;
    target.querySelector('summary')?.focus();
  }

  form.hidden = false;
  form.addEventListener('input', filter);
  form.addEventListener('submit', (event) => event.preventDefault());
  addEventListener('hashchange', reveal);
  for (const journey of all('.journey')) {
    const [button] = all('button', journey);
    button?.addEventListener('click', () => {
      const isOpen = button.getAttribute('aria-expanded') !== 'true';
      button.setAttribute('aria-expanded', String(isOpen));
      for (const row of all('.requirement', journey)) row.hidden = !isOpen;
    });
  }
  for (const problem of all<HTMLDetailsElement>('.problem')) {
    // The events that matter most are the last.
    problem.addEventListener('toggle', () =>
      all('.exchange .scroll', problem).forEach((box) => (box.scrollTop = box.scrollHeight)),
    );
  }

  let closed: HTMLDetailsElement[] = [];
  addEventListener('beforeprint', () =>
    (closed = all<HTMLDetailsElement>(':is(.problem, .area):not([open])')).forEach((item) => (item.open = true)),
  );
  addEventListener('afterprint', () => closed.forEach((item) => (item.open = false)));
  filter();
  reveal();
}

enlivenPage();
