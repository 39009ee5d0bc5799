# yaml-language-server: $schema=../area.schema.json
name: 大空地区
sample: true
versions:
  - from: 2024-10
    source: 【家庭用】大空地区 調整額・料金表（R6.11月検針分）
    assumptions:
      - 原料は、平均原料価格が一致することから、プロパンのみと推定しています。
    tax: { rate: 0.10, prices: included }
    subsidy: none
    adjustment:
      fuels: { propane: 1 }
      basePrice: 63800
      coefficient: 0.021
      perVolume: 0.1 # rounded per 0.1 m³: rounding per m³ would give 690.98 for the printed 690.95
    household: { plan: general, usage: 4.6 }
    plans:
      - id: general
        name: 一般ガス供給約款
        tiers:
          - { id: A, upTo: 6, basicCharge: 990.00, baseUnitPrice: 614.75 }
          - { id: B, upTo: 45, basicCharge: 1683.00, baseUnitPrice: 499.14 }
          - { id: C, basicCharge: 2999.70, baseUnitPrice: 469.88 }
      - id: central
        name: 選択約款（省エネセントラル契約）
        tiers:
          - { id: A, upTo: 20, basicCharge: 1650.00, baseUnitPrice: 292.67 }
          - { id: B, basicCharge: 3300.00, baseUnitPrice: 210.17 }
