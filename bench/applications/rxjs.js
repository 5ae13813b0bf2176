import { distinctUntilChanged, filter, fromEvent, map, scan } from "rxjs";

const input = document.body.appendChild(document.createElement("input"));
fromEvent(input, "input")
  .pipe(
    map(() => input.value.trim()),
    filter(Boolean),
    distinctUntilChanged(),
    scan((history, word) => [...history, word], []),
  )
  .subscribe((history) => console.log(history.join()));
for (const value of ["oak", "oak ", "", "elm"]) Object.assign(input, { value }).dispatchEvent(new Event("input"));
