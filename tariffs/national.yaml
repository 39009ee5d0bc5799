# What holds for every retailer. Rows in your own tariffs/national.yaml add to these, or replace them month by month.

taxRates:
  - { from: 1997-04, rate: 0.05 }
  - { from: 2014-04, rate: 0.08 }
  - { from: 2019-10, rate: 0.10 }

# The national city-gas subsidy: yen per m³ with tax, by meter month. The table covers the months of its rows,
# which end with 2027-03. A later month is unknown, not zero.
subsidies:
  - from: 1997-04
    until: 2023-01
    yenPerM3: 0
    confirmed: true
    source: The subsidy began with meter month 2023-02
  - from: 2023-02
    until: 2023-09
    yenPerM3: 30
    confirmed: true
    source: "https://biz.kepco.jp/gas/seido/genryou/202401"
  - from: 2023-10
    until: 2024-05
    yenPerM3: 15
    confirmed: true
    source: "https://biz.kepco.jp/gas/seido/genryou/202401 | https://www.tomagas.co.jp/price/price05/"
  - from: 2024-06
    until: 2024-06
    yenPerM3: 7.5
    confirmed: true
    source: "https://biz.kepco.jp/gas/seido/genryou/202401"
  - from: 2024-07
    until: 2024-08
    yenPerM3: 0
    confirmed: true
    source: "https://denkigas-gekihenkanwa.go.jp/business"
  - from: 2024-09
    until: 2024-10
    yenPerM3: 17.5
    confirmed: true
    source: "https://biz.kepco.jp/gas/seido/genryou/202411"
  - from: 2024-11
    until: 2024-11
    yenPerM3: 10
    confirmed: true
    source: "https://biz.kepco.jp/gas/seido/genryou/202411"
  - from: 2024-12
    until: 2025-01
    yenPerM3: 0
    confirmed: true
    source: "https://denkigas-gekihenkanwa.go.jp/business"
  - from: 2025-02
    until: 2025-03
    yenPerM3: 10
    confirmed: true
    source: "https://mizgas.jp/customer003 | https://weekly-osakanichi2.net/archives/25578"
  - from: 2025-04
    until: 2025-04
    yenPerM3: 5
    confirmed: true
    source: "https://mizgas.jp/customer003 | https://weekly-osakanichi2.net/archives/25578"
  - from: 2025-05
    until: 2025-07
    yenPerM3: 0
    confirmed: true
    source: "https://denkigas-gekihenkanwa.go.jp/business"
  - from: 2025-08
    until: 2025-08
    yenPerM3: 8
    confirmed: true
    source: "https://www.salaenergy.co.jp/news/ryokin202509/index.html | https://sutoene-service.jp/?p=107229"
  - from: 2025-09
    until: 2025-09
    yenPerM3: 10
    confirmed: true
    source: "https://www.salaenergy.co.jp/news/ryokin202509/index.html | https://sutoene-service.jp/?p=107229"
  - from: 2025-10
    until: 2025-10
    yenPerM3: 8
    confirmed: true
    source: "https://sutoene-service.jp/?p=107229"
  - from: 2025-11
    until: 2026-01
    yenPerM3: 0
    confirmed: true
    source: "https://denkigas-gekihenkanwa.go.jp/business"
  - from: 2026-02
    until: 2026-03
    yenPerM3: 18
    confirmed: true
    source: "https://b2b-ch.infomart.co.jp/news/detail.page?IMNEWS1=6210657 | https://www.akishimagas.co.jp/citygas_price_adjust/old_plans"
  - from: 2026-04
    until: 2026-04
    yenPerM3: 6
    confirmed: true
    source: "https://b2b-ch.infomart.co.jp/news/detail.page?IMNEWS1=6210657 | https://www.akishimagas.co.jp/citygas_price_adjust/old_plans"
  - from: 2026-05
    until: 2026-07
    yenPerM3: 0
    confirmed: false
    source: "No support was found, but its absence is not confirmed"
  - from: 2026-08
    until: 2026-08
    yenPerM3: 14
    confirmed: false
    source: "second-hand: github kenjieda-eng/electricity-risk-simulator src/app/business-electricity-retrospective/2026-08/page.tsx"
  - from: 2026-09
    until: 2026-09
    yenPerM3: 18
    confirmed: false
    source: "second-hand: github kenjieda-eng/electricity-risk-simulator src/app/business-electricity-retrospective/2026-08/page.tsx"
  - from: 2026-10
    until: 2026-10
    yenPerM3: 14
    confirmed: false
    source: "second-hand: github kenjieda-eng/electricity-risk-simulator src/app/business-electricity-retrospective/2026-08/page.tsx"
  - from: 2026-11
    until: 2026-12
    yenPerM3: 0
    confirmed: false
    source: "No support was found, but its absence is not confirmed"
  - from: 2027-01
    until: 2027-01
    yenPerM3: 4
    confirmed: false
    source: "second-hand: github ke-iwata/hasokon-home tools/lib/denki-gas-shien.ts | github koyuiw7-pixel/ai-news-auto lib/denki-gas-discount.ts"
  - from: 2027-02
    until: 2027-03
    yenPerM3: 18
    confirmed: false
    source: "second-hand: github ke-iwata/hasokon-home tools/lib/denki-gas-shien.ts | github koyuiw7-pixel/ai-news-auto lib/denki-gas-discount.ts"
