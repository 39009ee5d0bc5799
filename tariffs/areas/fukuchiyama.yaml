# yaml-language-server: $schema=../area.schema.json
name: 福知山地区
retailer: 福知山都市ガス株式会社
sample: true
versions:
  - from: 2017-04
    source: ガス小売供給約款（平成29年4月1日実施）23、別表第6
    assumptions: &assumptions
      - 使用量区分の境界（16m³、143m³）は資料に記載がなく、各料金表の料金が等しくなる使用量から推定しています。
      - 係数0.084円は資料に記載がなく、仮に置いた値です。
    tax: { rate: 0.08, prices: included }
    subsidy: national
    adjustment:
      fuels: { lng: 1 }
      basePrice: 84700
      coefficient: 0.084
    plans:
      - id: general
        name: ガス小売供給約款
        tiers:
          - { id: A, upTo: 16, basicCharge: 702.00, baseUnitPrice: 252.92 }
          - { id: B, upTo: 143, basicCharge: 1134.00, baseUnitPrice: 225.92 }
          - { id: C, basicCharge: 5648.40, baseUnitPrice: 194.35 }
  - from: 2019-07 # June's bills of continuing customers follow the old terms (付則2)
    until: 2019-10
    newCustomersFrom: 2019-06-01
    source: ガス小売供給約款（一般契約、2019年6月1日実施）23、別表第6
    assumptions: *assumptions
    tax: { rate: 0.08, prices: included }
    subsidy: national
    adjustment:
      fuels: { lng: 0.9703, lpg: 0.0323 }
      basePrice: 63950
      coefficient: 0.084
    plans:
      - id: general
        name: ガス小売供給約款
        tiers:
          - { id: A, upTo: 16, basicCharge: 756.00, baseUnitPrice: 253.00 }
          - { id: B, upTo: 143, basicCharge: 1220.40, baseUnitPrice: 223.98 }
          - { id: C, basicCharge: 6048.00, baseUnitPrice: 190.22 }
