import { DateTimeFormatter, DayOfWeek, LocalDate, Period, TemporalAdjusters } from "@js-joda/core";

const start = LocalDate.parse("2024-01-31");
const due = start.plusMonths(1).with(TemporalAdjusters.next(DayOfWeek.MONDAY));
console.log(due.format(DateTimeFormatter.ofPattern("dd/MM/yyyy")), String(Period.between(start, due)));
