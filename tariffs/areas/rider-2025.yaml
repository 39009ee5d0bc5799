# yaml-language-server: $schema=../area.schema.json
name: 2025年夏の特別措置
sample: true
versions:
  - from: 2025-08
    until: 2025-10
    source: 料金その他の供給条件の内容 別表（単位料金の調整）
    tax: { rate: 0.10, prices: included }
    subsidy: none # the rider's own deductions stand in its place
    adjustment:
      fuels: { lng: 0.9576, lpg: 0.0466 }
      basePrice: 83350
      coefficient: 0.081
    deductions:
      - { label: 特別措置, amounts: { 2025-08: 8.00, 2025-09: 10.00, 2025-10: 8.00 } }
