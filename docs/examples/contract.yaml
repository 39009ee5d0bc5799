area: shibata-1-1
plan: time-of-day-b2
firstMonth: 2024-04
contracted:
  maxHourly: 40
  daytime: 4000
  takeOrPay: 42000
  monthly: [4500, 4500, 4500, 4500, 4500, 4500, 4500, 4500, 6000, 6000, 6000, 6000]
actual:
  monthly: [3000, 3000, 3000, 3000, 3000, 3000, 3000, 3000, 6500, 6500, 6500, 6500]
  maxHourly: { 2024-12: 44, 2025-01: 46 }
  daytime: { 2025-01: 4300 }
