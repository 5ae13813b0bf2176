import Decimal from "decimal.js";

const rate = new Decimal("0.045").div(12);
const payment = rate.times(250000).div(new Decimal(1).minus(rate.plus(1).pow(-360)));
console.log(payment.toFixed(2));
