# yaml-language-server: $schema=../area.schema.json
# Every price here is invented. The fuel prices are the real statistics.
name: 都市ガス見本地区
sample: true
versions:
  - from: 2026-12
    source: 架空の約款
    assumptions:
      - 料金、割引、算定式は、すべて架空のものです。
    tax: { rate: 0.10, prices: included }
    subsidy: none
    adjustment:
      fuels: { lng: 0.95, lpg: 0.05 }
      basePrice: 90000
      coefficient: 0.082
    household: { plan: general, usage: 30 }
    plans:
      - id: general
        name: 一般料金
        tiers:
          - { id: A, upTo: 20, basicCharge: 780.00, baseUnitPrice: 195.00 }
          - { id: B, basicCharge: 1180.00, baseUnitPrice: 175.00 }
        discounts:
          - { id: bath, name: 浴室暖房割, rate: 0.03, max: 2500 }
          - { id: debit, name: 口座振替割引, amount: 55 }
