const DARK = `--page:#0f141a;--card:#181f28;--line:#2c3643;--ink:#e6ebf1;--soft:#a0acba;--focus:#79b8ff;
--pass:#5fd38d;--fail:#ff8a80;--error:#d6a4ff;--warn:#f0c05a;--known:#6fcfe0;--observed:#8fb8ff;--skip:#a0acba;`;

export const STYLES = `
:root{color-scheme:light dark;--page:#f5f7fa;--card:#fff;--line:#dde3ea;--ink:#1b2430;--soft:#566273;--focus:#0b5cd5;
--pass:#116b3a;--fail:#b3201a;--error:#7a2fb5;--warn:#7f5400;--known:#086775;--observed:#2456ad;--skip:#566273}
@media screen and (prefers-color-scheme:dark){:root{${DARK}}}
[data-is=pass],[data-is=verified]{--tone:var(--pass)}[data-is=fail]{--tone:var(--fail)}[data-is=error]{--tone:var(--error)}
[data-is=warn],[data-is=partial],[data-is=unsupported]{--tone:var(--warn)}[data-is=known]{--tone:var(--known)}
[data-is=observed],[data-is=exercised]{--tone:var(--observed)}[data-is=skip],[data-is=untested]{--tone:var(--skip)}

*{box-sizing:border-box}[hidden]{display:none!important}
body{margin:0 auto;max-width:76rem;padding:1.5rem 1.5rem 4rem;background:var(--page);color:var(--ink);font:15px/1.5 system-ui,"Segoe UI",Helvetica,Arial,sans-serif}
:focus-visible{outline:2px solid var(--focus);outline-offset:2px}
html{scroll-padding-top:5rem}
h1 .scope{display:block;margin-top:.2rem;font-size:1rem;font-weight:500;color:var(--ink)}
h1{margin:0;font-size:1.7rem;line-height:1.25;color:var(--tone);overflow-wrap:anywhere}
h2{margin:2rem 0 .7rem;font-size:1.15rem}h3{margin:1.1rem 0 .4rem;font-size:.9rem}
code{font:.87em/1.45 ui-monospace,Menlo,Consolas,monospace;overflow-wrap:anywhere}
small{display:block;font-size:.8rem;font-weight:400;color:var(--soft)}
.quiet{color:var(--soft);font-size:.85rem}

header{padding:1.1rem 1.4rem;margin-bottom:1rem;background:var(--card);border:1px solid var(--line);border-left:6px solid var(--tone);border-radius:8px}
header p{margin:.2rem 0 0;color:var(--soft)}header .eyebrow{margin:0;font-size:.78rem;letter-spacing:.06em;font-weight:600}
header .notice{color:var(--error);font-weight:600}
.badge{display:inline-block;min-width:3.6rem;padding:.05rem .55rem;border-radius:1rem;font-size:.76rem;font-weight:600;text-align:center;white-space:nowrap;
color:var(--tone);background:color-mix(in srgb,var(--tone) 13%,transparent)}
a .badge{text-decoration:underline}strong[data-is]{color:var(--tone)}

.scroll{overflow:auto;background:var(--card);border:1px solid var(--line);border-radius:8px}
table{width:100%;border-collapse:collapse}
th,td{padding:.45rem .8rem;text-align:left;vertical-align:top;border-top:1px solid var(--line)}
thead th{border:0;font-size:.78rem;color:var(--soft);white-space:nowrap}
.overview tbody th{width:13%;min-width:8rem;overflow-wrap:anywhere}.overview td:nth-child(2){width:15%}.overview .totals{width:1%}
.areas{display:grid;grid-template-columns:repeat(auto-fill,minmax(7.2rem,1fr));gap:.25rem;margin:.15rem 0;padding:0;list-style:none}
.areas li{padding:.2rem .4rem;border-radius:5px;font-size:.8rem;line-height:1.3;overflow-wrap:anywhere;background:color-mix(in srgb,var(--tone) 11%,transparent)}
.areas small{font-size:.72rem}.areas b{font-size:.68rem;color:var(--tone)}
.totals small{white-space:nowrap}.totals b{color:var(--ink)}
.facts{display:grid;grid-template-columns:7.5rem minmax(0,1fr);gap:.25rem 1rem;margin:.9rem 0;font-size:.9rem}
.facts dt{color:var(--soft)}.facts dd{margin:0;overflow-wrap:anywhere}section>.facts{font-size:.82rem;padding:0 .85rem}
.command{display:inline-block;padding:.15rem .5rem;border-radius:5px;background:var(--page);user-select:all}

.filters{position:sticky;top:0;z-index:2;display:flex;flex-wrap:wrap;gap:.5rem .8rem;align-items:center;padding:.7rem 0;background:var(--page);border-bottom:1px solid var(--line)}
.filters input[type=search]{flex:1 1 13rem;padding:.4rem .7rem;font:inherit;color:inherit;background:var(--card);border:1px solid var(--line);border-radius:6px}
.filters label{display:flex;align-items:center;gap:.15rem;cursor:pointer}

.problem,.coverage,.area{margin-bottom:.45rem;background:var(--card);border:1px solid var(--line);border-radius:8px}
summary{display:flex;gap:.7rem;align-items:baseline;cursor:pointer;list-style:none}summary::-webkit-details-marker{display:none}
summary::before,.journey button::before{content:"";flex:none;width:.42rem;height:.42rem;border:solid var(--soft);border-width:0 2px 2px 0;transform:translateY(-.1rem) rotate(-45deg)}
[open]>summary::before,.journey [aria-expanded=true]::before{transform:translateY(-.2rem) rotate(45deg)}
.problem>summary,.coverage>summary,.area>summary{padding:.55rem .9rem}
.what{flex:1;min-width:0;overflow-wrap:anywhere}.what code{font-weight:600}.where{max-width:50%;color:var(--soft);font-size:.85rem;overflow-wrap:anywhere}
.body{padding:0 1rem 1rem;border-top:1px solid var(--line)}
.findings{font-size:.9rem;table-layout:fixed}.findings th:first-child{width:44%}.findings .actual{color:var(--fail)}
.exchange .scroll{max-height:19rem}.exchange table{font-size:.78rem}.exchange td{padding:.2rem .6rem}
.exchange th{position:sticky;top:0;padding:.3rem .6rem;background:var(--card)}
.exchange td:nth-child(-n+2){white-space:nowrap;color:var(--soft)}.exchange td:nth-child(3){width:17rem;overflow-wrap:anywhere}
[data-direction=received]{background:color-mix(in srgb,var(--soft) 7%,transparent)}

.gaps{font-size:.9rem}.gaps td{overflow-wrap:anywhere}.gaps td:first-child{width:4rem}.gaps td:nth-child(3){width:30%;color:var(--soft)}
.area>.scroll{border-width:1px 0 0;border-radius:0 0 8px 8px}
.standings{font-size:.88rem}.standings tbody th{width:24%;min-width:11rem}.standings td:nth-child(2){min-width:18rem;overflow-wrap:anywhere}.standings td:nth-child(n+3){width:7.5rem}

.matrix td{width:6rem}.matrix th,.matrix td{padding-block:.3rem}
.matrix tr>th:first-child{position:sticky;left:0;min-width:24rem;background:var(--card);font-weight:400}
.journey button{display:flex;gap:.7rem;align-items:baseline;width:100%;padding:0;border:0;background:none;color:inherit;font:inherit;text-align:left;cursor:pointer}
.journey button b{flex:none;min-width:8.2rem;font-weight:600}
.matrix .requirement>th:first-child{padding-left:2rem;font-size:.85rem}.note{font-style:italic;overflow-wrap:anywhere}

.tree{margin:0;padding:0;list-style:none}.tree .tree{margin-left:.25rem;padding-left:1.1rem;border-left:1px solid var(--line)}
.tree summary,.leaf{padding:.12rem 0}.leaf{display:flex;flex-wrap:wrap;gap:0 .7rem;align-items:baseline}meter{width:4rem;height:.7rem;align-self:center}

@media (max-width:40rem){body{padding:.7rem}.facts{grid-template-columns:minmax(0,1fr)}.filters{position:static}.matrix tr>th:first-child{position:static;min-width:14rem}}
@media print{body{max-width:none;padding:0;background:#fff;font-size:10pt}.filters,.exchange,summary::before,.journey button::before{display:none}
.scroll{overflow:visible}.overview th,.overview td{padding:.3rem}.overview{zoom:.8}tr,.problem{break-inside:avoid}h2,h3{break-after:avoid}.badge,.areas li{print-color-adjust:exact}
h1{font-size:16pt}#requirements{break-before:page}.area::details-content{content-visibility:visible}.area,.area>.scroll{border:0}
.area>summary{margin-top:.8rem;padding-inline:.4rem;border-bottom:2px solid var(--ink);font-size:12pt;break-after:avoid}
.standings{font-size:8.5pt}.standings small{font-size:7.5pt}.standings th,.standings td{padding:.25rem .4rem}a .badge{text-decoration:none}}
@page{margin:14mm;@bottom-right{content:counter(page) " of " counter(pages);font:8pt system-ui,sans-serif}}
`;
