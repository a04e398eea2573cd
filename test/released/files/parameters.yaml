player:
  ros__parameters: {speed: 1.0}
attention:
  ros__parameters: {method: seg1}
director:
  ros__parameters: {tolerance: 0.05}
