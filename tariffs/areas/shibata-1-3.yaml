# yaml-language-server: $schema=../area.schema.json
name: 別表第1-3供給区域
retailer: 新発田ガス株式会社
sample: true
versions:
  - from: 2023-04
    source: ガス小売供給約款（2023年3月10日実施）23、別表6-3
    tax: { rate: 0.10, prices: included }
    subsidy: national
    adjustment:
      fuels: { lng: 0.103 }
      basePrice: 9640
      coefficient: 0.088
    plans:
      - id: general
        name: ガス小売供給約款
        tiers:
          - { id: A, upTo: 19, basicCharge: 774.40, baseUnitPrice: 181.62 }
          - { id: B, upTo: 199, basicCharge: 1210.00, baseUnitPrice: 159.76 }
          - { id: C, basicCharge: 2728.00, baseUnitPrice: 152.15 }
  - from: 2023-11 # periods that end from 23 to 31 October follow the old terms (付則2)
    source: ガス小売供給約款（2023年10月23日実施）23、別表第6、付則3
    tax: { rate: 0.10, prices: included }
    subsidy: national
    adjustment:
      fuels: { lng: 1 }
      basePrice: 88550
      coefficient: 0.719
      perPriceChange: 1000
      rounding: { priceChange: none, adjustmentBeforeTax: half-up 0.01, adjustment: none }
    deductions:
      - label: 移行措置
        amounts: { 2023-11: 33.00, 2023-12: 26.40, 2024-01: 19.80, 2024-02: 13.20, 2024-03: 6.60 }
    plans:
      - id: general
        name: ガス小売供給約款
        tiers:
          - { id: A, upTo: 19, basicCharge: 774.40, baseUnitPrice: 196.42 }
          - { id: B, upTo: 197, basicCharge: 1210.00, baseUnitPrice: 174.41 }
          - { id: C, basicCharge: 2728.00, baseUnitPrice: 166.74 }
