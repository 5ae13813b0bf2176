import { autorun, makeAutoObservable } from "mobx";

class Basket {
  prices = new Map();
  constructor() {
    makeAutoObservable(this);
  }
  get total() {
    return [...this.prices.values()].reduce((sum, price) => sum + price, 0);
  }
  add(name, price) {
    this.prices.set(name, price);
  }
}

const basket = new Basket();
autorun(() => console.log(basket.total));
basket.add("tea", 3);
basket.add("jam", 4);
