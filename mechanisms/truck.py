"""A tipper body on a two-support truck: its length, payload and axle loads (after TS 4930)."""

from dataclasses import dataclass

from mechanisms.errors import require, require_positive

FRONT_SHARES = (0.35, 0.25)  # of the gross weight on the front axle, for the shortest and the longest body
MAX_TAIL = 0.6  # m that the body may reach behind its hinge


@dataclass(frozen=True)
class BodyLayout:
    """Where a body sits on its truck, and what it carries.

    Attributes:
        centre_offset: How far the load's centre is ahead of the rear axle, in m.
        min_length: Of a body that suits the front axle's share of the weight, in m.
        max_length: Likewise.
        tail: The body's length behind its hinge, in m.
        payload: In N.
        front_axle_load: Fully laden, in N.
        rear_axle_load: Fully laden, in N.
        tipped_weight: Of the body and the overloaded payload, in N.
        lift_load: The force at half the body's length from the hinge that has the same moment about it, in N.
    """

    centre_offset: float
    min_length: float
    max_length: float
    tail: float
    payload: float
    front_axle_load: float
    rear_axle_load: float
    tipped_weight: float
    lift_load: float


@dataclass(frozen=True)
class Truck:
    """A bare chassis on a front and a rear support. Weights are forces.

    Args:
        gross_weight: The most that the laden truck may weigh, in N.
        chassis_front_axle: The bare chassis's load on the front axle, in N.
        chassis_rear_axle: Its load on the rear axle, in N.
        front_axle_limit: In N.
        rear_axle_limit: In N.
        wheelbase: In m.
        rear_overhang: From the rear axle back to the body's hinge, in m.

    Raises:
        MechanismError: A value other than the overhang is not positive.
    """

    gross_weight: float
    chassis_front_axle: float
    chassis_rear_axle: float
    front_axle_limit: float
    rear_axle_limit: float
    wheelbase: float
    rear_overhang: float

    def __post_init__(self) -> None:
        require_positive(**{name: value for name, value in vars(self).items() if name != "rear_overhang"})

    def layout(self, length: float, weight: float, overload: float) -> BodyLayout:
        """Place a body so that the rear axle is at its limit at gross weight.

        Args:
            length: The body's, in m.
            weight: The empty body's, in N.
            overload: The share of the payload that the hoist must lift on top of it, such as 0.2.

        Returns:
            The body's position, the range of lengths that suit, the payload, and the loads on axles and hoist.

        Raises:
            MechanismError: The length or weight is not positive, the overload is negative, no payload is left,
                or the load's centre falls behind the hinge.
        """
        require_positive(length=length, weight=weight)
        require(overload >= 0, "overload", "the overload must not be negative")
        wheelbase = self.wheelbase
        capacity = self.gross_weight - self.chassis_front_axle - self.chassis_rear_axle
        rear_capacity = self.rear_axle_limit - self.chassis_rear_axle
        require(capacity > 0, "gross_weight", "the bare chassis already weighs as much as the gross weight")
        require(rear_capacity > 0, "rear_axle_limit", "the bare chassis already reaches the rear axle's limit")
        require(weight < capacity, "weight", "the body leaves no payload within the gross weight")

        # Distances are ahead of the rear axle, and follow from moments about it.
        centre_offset = wheelbase * (capacity - rear_capacity) / capacity
        front_wall = centre_offset + length / 2
        tail = length - front_wall - self.rear_overhang
        require(tail < length / 2, "rear_axle_limit", "this limit puts the load's centre behind the hinge")

        def length_for(front_share: float) -> float:
            """Of a body with the same front wall that puts this share of the gross weight on the front axle."""
            centre = (front_share * self.gross_weight - self.chassis_front_axle) * wheelbase / capacity
            return 2 * (front_wall - centre)

        laden_weight = min(capacity, rear_capacity * wheelbase / (wheelbase - centre_offset))
        payload = laden_weight - weight
        tipped_weight = (1 + overload) * payload + weight
        return BodyLayout(
            centre_offset=centre_offset,
            min_length=length_for(FRONT_SHARES[0]),
            max_length=length_for(FRONT_SHARES[1]),
            tail=tail,
            payload=payload,
            front_axle_load=self.chassis_front_axle + laden_weight * centre_offset / wheelbase,
            rear_axle_load=self.chassis_rear_axle + laden_weight * (1 - centre_offset / wheelbase),
            tipped_weight=tipped_weight,
            lift_load=tipped_weight * (length - 2 * tail) / length,
        )
