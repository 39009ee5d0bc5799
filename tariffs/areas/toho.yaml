# yaml-language-server: $schema=../area.schema.json
name: 東邦ガス供給区域
retailer: 東邦ガス株式会社
sample: true
versions:
  - from: 2022-12
    source: 一般ガス供給約款（https://www.tohogas.co.jp/corporate-n/press/1254723_1342.html）
    assumptions:
      - 基準単位料金は、公表された調整単位料金から逆算した値です。
    tax: { rate: 0.10, prices: included }
    subsidy: national
    adjustment:
      fuels: { lng: 0.9576, lpg: 0.0466 }
      basePrice: 83350
      coefficient: 0.081
      cap: 133360
    household: { plan: general, usage: 29 }
    plans:
      - id: general
        name: 一般ガス供給約款
        tiers:
          - { id: A, upTo: 20, basicCharge: 759.00, baseUnitPrice: 210.52 }
          - { id: B, upTo: 50, basicCharge: 1588.88, baseUnitPrice: 169.03 }
          - { id: C, upTo: 100, basicCharge: 1833.33, baseUnitPrice: 164.14 }
          - { id: D, upTo: 250, basicCharge: 2077.77, baseUnitPrice: 161.70 }
          - { id: E, upTo: 500, basicCharge: 2648.14, baseUnitPrice: 159.41 }
          - { id: F, basicCharge: 7109.25, baseUnitPrice: 150.49 }
