# yaml-language-server: $schema=../area.schema.json
name: 別表第1-2供給区域
retailer: 新発田ガス株式会社
sample: true
versions:
  - from: 2023-04
    source: ガス小売供給約款（2023年3月10日実施）別表6-2
    tax: { rate: 0.10, prices: included }
    subsidy: national
    adjustment: none
    plans:
      - id: general
        name: ガス小売供給約款
        tiers:
          - { id: A, upTo: 25, basicCharge: 335.50, baseUnitPrice: 109.46 }
          - { id: B, upTo: 250, basicCharge: 484.00, baseUnitPrice: 103.52 }
          - { id: C, basicCharge: 1919.50, baseUnitPrice: 97.77 }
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
          - { id: A, upTo: 24, basicCharge: 335.50, baseUnitPrice: 141.14 }
          - { id: B, upTo: 247, basicCharge: 484.00, baseUnitPrice: 135.13 }
          - { id: C, basicCharge: 1919.50, baseUnitPrice: 129.33 }
