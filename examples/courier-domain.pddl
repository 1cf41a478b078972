; A courier carries parcels between places. A parcel can slip from her hands,
; and a ford can sweep her back to the depot.
;
;   umop examples/courier-domain.pddl examples/courier-problem.pddl
(define (domain courier)
  (:requirements :typing :negative-preconditions :non-deterministic)
  (:types place parcel)
  (:constants depot - place)
  (:predicates
    (at ?p - place)
    (lies ?x - parcel ?p - place)
    (carrying ?x - parcel)
    (road ?from ?to - place)    ; no action changes roads or fords,
    (ford ?from ?to - place))   ; so they are no part of a state

  (:action walk
    :parameters (?from ?to - place)
    :precondition (and (at ?from) (road ?from ?to))
    :effect (and (not (at ?from)) (at ?to)))

  ; oneof lists the outcomes. The plan must cope with each.
  (:action wade
    :parameters (?from ?to - place)
    :precondition (and (at ?from) (ford ?from ?to))
    :effect (and (not (at ?from)) (oneof (at ?to) (at depot))))

  ; (and) is the outcome in which nothing changes.
  (:action lift
    :parameters (?x - parcel ?p - place)
    :precondition (and (at ?p) (lies ?x ?p))
    :effect (oneof (and (not (lies ?x ?p)) (carrying ?x)) (and)))

  (:action drop
    :parameters (?x - parcel ?p - place)
    :precondition (and (at ?p) (carrying ?x))
    :effect (and (not (carrying ?x)) (lies ?x ?p))))
