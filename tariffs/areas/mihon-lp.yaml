# yaml-language-server: $schema=../area.schema.json
# Every figure here, and in ../series.csv, is invented.
name: LPガス見本地区
sample: true
versions:
  - from: 2026-08
    source: 架空の料金表
    assumptions:
      - 料金、算定式、CPと為替の値は、すべて架空のものです。
    tax: { rate: 0.10, prices: excluded }
    subsidy: none
    adjustment:
      series:
        cp: { label: サウジCP, unit: ドル/トン }
        tts: { label: 為替（TTS）, unit: 円/ドル }
      steps:
        - name: meanCp
          label: CPの2か月平均
          unit: ドル/トン
          value: (cp(-2) + cp(-1)) / 2
      averagePrice: meanCp * tts(-2) + 9000
      basePrice: 88000
      coefficient: 1
      perPriceChange: 482
      rounding: { priceChange: none, adjustmentBeforeTax: half-up 0.1 }
    reliefs:
      - { label: 県のLPガス料金支援, amounts: { 2027-01: 1000 } }
    household: { plan: general, usage: 9.5 }
    plans:
      - id: general
        name: 標準料金
        basicCharge: 1800
        equipmentCharge: 200
        blocks:
          - { upTo: 5, baseUnitPrice: 660 }
          - { upTo: 20, baseUnitPrice: 620 }
          - { baseUnitPrice: 570 }
