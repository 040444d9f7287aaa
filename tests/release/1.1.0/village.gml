graph [
  node [
    id 0
    label "Ann Lee"
    old 0
    age 0.0
    ward "a"
  ]
  node [
    id 1
    label "Bo"
    old 0
    age 1.0
    ward "b"
  ]
  node [
    id 2
    label "Zo&#233;"
    old 1
    age 0.0
    ward "a"
  ]
  node [
    id 3
    label "Di"
    old 1
    age 1.0
    ward "b"
  ]
  node [
    id 4
    label "Ed"
    old 1
    age 0.0
    ward "a"
  ]
  edge [
    source 0
    target 1
    weight 2.0
  ]
  edge [
    source 0
    target 2
    weight 1.0
  ]
  edge [
    source 1
    target 2
    weight 1.5
  ]
  edge [
    source 2
    target 3
    weight 4.0
  ]
  edge [
    source 3
    target 4
    weight 1.0
  ]
]
