# yaml-language-server: $schema=../area.schema.json
name: 新発田地区（別表第1-1供給区域）
retailer: 新発田ガス株式会社
sample: true
versions:
  - from: 2021-12
    source: 時間帯別B契約（選択約款、2021年11月2日実施）9、別表
    tax: { rate: 0.10, prices: included }
    subsidy: national
    adjustment: &formula
      fuels: { lng: 1.0299 }
      basePrice: 39090
      coefficient: 0.077
    plans:
      - &b1
        id: time-of-day-b1
        name: 時間帯別B契約 第一種
        latePayment: 0.03
        earlyPaymentDays: 20
        tiers:
          - { id: A, basicCharge: 110000, baseUnitPrice: 50.25 }
        contractCharges: &charges { maxHourly: 1097.99, daytime: 2.33, nighttime: 2.21 }
        contract: &contract
          peakMonths: [12, 1, 2, 3] # 3(6)
          minMaxHourly: 7 # 4(2)
          minMultiple: 400 # 4(3), 10(1)
          minMonthlyMean: 820 # 4(4)
          minTakeOrPay: 0.70 # 4(5)
          minLoadFactor: 0.65 # 4(6), 10(2)
          shortfallMultiplier: 3 # 10(1), 10(2)
          ceiling: { plan: general, ratio: 1.03 } # 10(1), 10(2)
          excessTolerance: 1.05 # 10(4), 10(5)
          excessMultiplier: 1.1
          excessMonths: 12
      - &b2
        id: time-of-day-b2
        name: 時間帯別B契約 第二種
        latePayment: 0.03
        earlyPaymentDays: 20
        tiers:
          - { id: A, basicCharge: 22000, baseUnitPrice: 56.06 }
        contractCharges: *charges
        contract: *contract
  - from: 2023-04 # the revision of 2023-10-23 changes no figure in this area
    source: ガス小売供給約款（2023年3月10日実施）23、別表第6、時間帯別B契約（2021年11月2日実施）
    tax: { rate: 0.10, prices: included }
    subsidy: national
    adjustment: *formula
    plans:
      - id: general
        name: ガス小売供給約款
        tiers:
          - { id: A, upTo: 24, basicCharge: 1045.00, baseUnitPrice: 106.04 }
          - { id: B, upTo: 338, basicCharge: 1364.00, baseUnitPrice: 92.84 }
          - { id: C, basicCharge: 4690.40, baseUnitPrice: 83.00 }
      - *b1
      - *b2
