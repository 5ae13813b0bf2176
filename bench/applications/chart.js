import { BarController, BarElement, CategoryScale, Chart, Legend, LinearScale } from "chart.js";

Chart.register(BarController, BarElement, CategoryScale, Legend, LinearScale);
const canvas = document.body.appendChild(document.createElement("canvas"));
const data = { labels: ["Mon", "Tue", "Wed"], datasets: [{ label: "Rain", data: [3, 9, 4] }] };
const chart = new Chart(canvas, { type: "bar", data, options: { animation: false, responsive: false } });
data.datasets[0].data[1] = 20;
chart.update();
console.log(chart.scales.y.max, canvas.toDataURL());
